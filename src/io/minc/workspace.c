#include "io/minc/workspace.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/context.h"

static mdn_path path_in(const char *folder, const char *name)
{
    mdn_path path;
    snprintf(path.text, sizeof path.text, "%.*s/%s", PATH_MAX - 32, folder, name);
    return path;
}

mdn_status mdn_minc_workspace_create(mdn_context *context, mdn_minc_workspace *workspace)
{
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent)
        parent = P_tmpdir;
    *workspace = (mdn_minc_workspace){.folder = path_in(parent, "mridenoise-XXXXXX")};
    if (!mkdtemp(workspace->folder.text)) {
        workspace->folder.text[0] = '\0';
        return MDN_FAIL(context, MDN_WRITE_FAILED, "MINC needs a temporary file in '%s': %s",
                        parent, strerror(errno));
    }
    workspace->image = path_in(workspace->folder.text, "image.mnc");
    workspace->header = path_in(workspace->folder.text, "header.mnc");
    return MDN_OK;
}

void mdn_minc_workspace_remove(const mdn_minc_workspace *workspace)
{
    unlink(workspace->image.text);
    unlink(workspace->header.text);
    rmdir(workspace->folder.text);
}

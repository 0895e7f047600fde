/* The help, the manual page and the completion, all printed from the tables of commands, options
 * and methods. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/command.h"

typedef struct {
    char letter;
    cli_option option;
} ants_flag;

/* Ends with a letter of 0. */
extern const ants_flag ants_flags[];

/* text.c */
extern const char FILE_FORMATS[], MANY_FILES[], ANTS_SUMMARY[], EXAMPLES[], EXIT_STATUS[];
/* "IN OUT", say. */
mdn_text operands_of(const cli_command *command);
/* "N", "X", or the choices with bars between them. */
mdn_text placeholder_of(const mdn_parameter *parameter);
/* Its unit and its default. */
mdn_text facts_of(const mdn_parameter *parameter);
void print_overview(void);
void print_help(const cli_call *call);
void print_ants_help(void);

/* manual.c: as roff */
void print_manual(void);
/* completion.c: for bash */
void print_completion(void);

#endif

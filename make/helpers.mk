# Commands are shown only with V=1; otherwise each step prints one line.
ifneq ($(V),1)
.SILENT:
endif
announce = printf '  %-8s %s\n' $1 $@; mkdir -p $(@D)

# $(call quote,TEXT) is TEXT as one shell word.
quote = '$(subst ','\'',$1)'

# $(call atomically,COMMAND) makes the command's output the target, whole or not at all.
atomically = { $1; } > $@.part && mv $@.part $@

# $(eval $(call remember,FILE,VARIABLE)) keeps the variable's value in FILE, which is rewritten
# only when the value changes. What depends on FILE is remade just then.
define remember
ifneq ($$(strip $$(file <$1)),$$(strip $$($2)))
$1: FORCE
endif
$1:
	mkdir -p $$(@D)
	$$(call atomically,printf '%s\n' $$(call quote,$$(strip $$($2))))
endef

# $(call state_of,FILES FOR THE SHELL) changes with their sizes and dates. Make cannot follow every name.
state_of = $(shell stat -L -c '%n %s %Y' $1 2>/dev/null | cksum)

.PHONY: FORCE

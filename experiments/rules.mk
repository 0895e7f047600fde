# How a study declares its work. A unit is one target that writes one file atomically, so make is
# the scheduler and a killed run resumes.

ifeq ($(filter $(PROFILE),smoke quick full),)
$(error PROFILE is smoke, quick or full, not '$(PROFILE)')
endif
RESULTS := $(BUILD)/results/$(PROFILE)
STUDIES :=

# $(call by_profile,SMOKE,QUICK,FULL); without FULL, that is as QUICK.
by_profile = $(if $(filter smoke,$(PROFILE)),$1,$(if $(filter full,$(PROFILE)),$(or $3,$2),$2))
comma := ,
commas = $(subst $() ,$(comma),$(strip $1))

# experiments/FOLDER/drivers/NAME.c is the driver FOLDER/NAME.
DRIVER_SOURCES := $(wildcard experiments/*/drivers/*.c)
DRIVERS := $(subst /drivers/,/,$(DRIVER_SOURCES:%.c=$(BUILD)/%))
DRIVER_SUPPORT := $(call objects_of,$(wildcard experiments/common/*.c))
driver_object = $(OBJECTS)/experiments/$(dir $1)drivers/$(notdir $1).o
# It is linked with the C files of its own folder, and those of common/.
own_support = $(call objects_of,$(wildcard experiments/$(dir $1)*.c))

define driver_rule
$(BUILD)/experiments/$1: $(call driver_object,$1) $(call own_support,$1) $(DRIVER_SUPPORT) $(LIBRARY)
	$$(call announce,LINK)
	$$(call link)
endef
$(foreach driver,$(DRIVERS:$(BUILD)/experiments/%=%),$(eval $(call driver_rule,$(driver))))

# A unit is rerun when the code of its own method changes, or code that all methods share. The GPU's
# code and the tuner concern only the units that name them.
METHODS := $(notdir $(patsubst %/,%,$(wildcard src/methods/*/)))
DEVICE_CODE := $(call objects_of,$(wildcard src/gpu/*.c src/tuning/*.c src/tuner/*.c src/*/*gpu.c src/*/*/gpu.c)) $(GPU_OBJECTS)
method_code = $(filter-out $(DEVICE_CODE),$(call objects_of,$(wildcard src/methods/$1/*.c \
    kernels/cpu/$1*.c $(if $(filter auto,$1),$(addprefix kernels/cpu/,cosines.c groups.c likes.c series.c)) \
    $(if $(filter collateral,$1),src/learn/*.c src/learn/*/*.c))))
SHARED_CODE := $(filter-out $(DEVICE_CODE) $(foreach method,$(METHODS),$(call method_code,$(method))), \
                            $(call objects_of,$(LIBRARY_SOURCES))) $(DRIVER_SUPPORT)

# Under make -j, work shares this lock and a timing takes it alone. Idle threads sleep, so that
# units side by side do not spin on each other's cores.
SHARED_LOCK := OMP_WAIT_POLICY=passive flock --shared $(BUILD)/lock
ifeq ($(RUNNER),local)
BESIDE_OTHERS := $(SHARED_LOCK)
ALONE := flock --exclusive $(BUILD)/lock
# The other two are the halves of RUNNER=slurm: one lists the units, and one runs a unit on a node.
else ifeq ($(RUNNER),collect)
export UNIT = $@
BESIDE_OTHERS := experiments/slurm/defer.sh $(QUEUES)/shared
ALONE := experiments/slurm/defer.sh $(QUEUES)/alone
else ifeq ($(RUNNER),task)
BESIDE_OTHERS := OMP_WAIT_POLICY=passive
ALONE :=
else
$(error RUNNER is local or slurm, not '$(RUNNER)')
endif

define unit_rule
$1.arguments := --shrink $(call by_profile,5,1) --catalogue $(firstword $3) $4
$$(eval $$(call remember,$1.arguments,$1.arguments))
$1: $1.arguments $3 $(call driver_object,$2) $(call own_support,$2) $(SHARED_CODE) \
    $(foreach method,$(filter $(METHODS),$4),$(call method_code,$(method))) | $(DRIVERS)
	$$(call announce,RUN)
	$$(call atomically,$5 $(BUILD)/experiments/$2 $$($1.arguments) \
	    $(foreach options,$(filter %.options,$3),$$$$(cat $(options))))
endef

# $(call unit,TABLE,DRIVER,CATALOGUE [FILE.options],ARGUMENTS)
unit = $(eval $(call unit_rule,$1,$2,$3,$4,$(BESIDE_OTHERS)))
# $(call timing_unit,TABLE,CATALOGUE [FILE.options],ARGUMENTS)
timing_unit = $(eval $(call unit_rule,$1,common/timing,$2,$3,$(ALONE)))

define merged_rule
$1.parts := $2
$$(eval $$(call remember,$1.parts,$1.parts))
$1: $1.parts $2
	$$(call atomically,awk 'NR == 1 || FNR > 1' $2)
endef

# $(call merged,TABLE,PARTS)
merged = $(eval $(call merged_rule,$1,$2))

define study_rule
STUDIES += $1
$1.tables := $(addsuffix .csv,$2) run.csv
$(RESULTS)/$1/run.csv: $(patsubst %,$(RESULTS)/$1/%.csv,$2 $3)
	$$(call atomically,experiments/common/describe-run.sh $(PROFILE) $$(call quote,$(CC)))
endef

# $(call declare_study,NAME,TABLES,UNRECORDED_TABLES): R reads both kinds. recorded/ keeps only the
# first; the second shows images that are not ours to pass on.
declare_study = $(eval $(call study_rule,$1,$2,$3))

include experiments/gpu/devices.mk
include $(wildcard experiments/*/rules.mk)

.PHONY: record $(STUDIES:%=record-%)
record: $(STUDIES:%=record-%) ## keep this profile's results in experiments/*/recorded
$(STUDIES:%=record-%): record-%: $(RESULTS)/%/run.csv
	$(if $(filter smoke,$(PROFILE)),$(error a smoke run is not worth recording))
	mkdir -p experiments/$*/recorded
	rm -f experiments/$*/recorded/*.csv.gz
	cp $(addprefix $(<D)/,$($*.tables)) experiments/$*/recorded/
	find experiments/$*/recorded -name '*.csv' -size +1000k -exec gzip --best --no-name {} +

UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/*_test.c))
TEST_SUPPORT := $(call objects_of,$(filter-out %_test.c,$(wildcard tests/unit/*.c)))

$(call objects_of,$(wildcard tests/*/*.c)): | $(call packages,test)
$(UNIT_TESTS): $(BUILD)/tests/%: $(OBJECTS)/tests/unit/%.o $(TEST_SUPPORT) $(LIBRARY)
	$(call announce,LINK)
	$(call link,-lcmocka)

include tests/cuda/rules.mk
include tests/fuzz/rules.mk
include tests/portability/rules.mk
include tests/slurm/rules.mk

TEST_MODULES := $(VENV)/test-modules
$(TEST_MODULES): make/packages/test-requirements.txt $(VENV)/ready
	$(call announce,PIP)
	$(PIP_INSTALL) --requirement $<
	touch $@

# pyradiomics is built from source against the installed NumPy, which fails from Python 3.12 on. Its
# one test then says that it skipped.
RADIOMICS := $(VENV)/radiomics.tried
$(RADIOMICS): make/packages/radiomics-requirements.txt $(VENV)/ready
	$(call announce,PIP)
	{ $(PIP_INSTALL) --requirement $< && $(PIP_INSTALL) --no-build-isolation pyradiomics==3.0.1; } \
	    > $@ 2>&1 || echo 'pyradiomics is left out; see $@' >&2

.PHONY: test test-packages tested-programs sanitized-programs
test-packages: $(call packages,test deb opencl oclgrind fetch stand-in figures paper)

tested-programs: $(UNIT_TESTS) $(COMMAND) $(CUDA_TEST)
	:

# Kernels that this machine cannot run need no optimising.
sanitized-programs: ISA_FLAGS_avx512 += $(shell grep -qw avx512f /proc/cpuinfo || echo -O0)
sanitized-programs: $(GPU_IMAGES) | $(call packages,library test)
	$(MAKE) BUILD=$(BUILD)/sanitized TOOLS=$(TOOLS) SANITIZE=1 CFLAGS='-O2 -g1' \
	    ISA_FLAGS_avx512='$(ISA_FLAGS_avx512)' NVCC=$(call quote,$(NVCC)) CUDA_IMAGES=$(CUDA_IMAGES) tested-programs

test: ## every test, plain and under ASan and UBSan
test: tested-programs $(INSTALLED) $(MPI_COMMAND) sanitized-programs $(DRIVERS) $(TEST_MODULES) $(RADIOMICS) \
      | test-packages
	BUILD=$(BUILD) TOOLS=$(TOOLS) PYTHON=$(PYTHON) MIRROR=$(call quote,$(MIRROR)) \
	    $(SHARED_LOCK) tests/run.sh

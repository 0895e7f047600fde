# Finds nvcc. Plain `make` does without it, and then embeds no CUDA code. The goals that examine
# that code take a pinned nvcc from PyPI if the machine has none. NVCC= says to use none.
CUDA_ARCHITECTURES ?= 75 80 90

PINNED_CUDA := $(TOOLS)/cuda
PINNED_NVCC := $(PINNED_CUDA)/nvidia/cu13/bin/nvcc
cuda_goals := test tested-programs lint $(if $(RECORDED),,reproduce verify record record-baseline \
    $(foreach study,gpu moazeni2009,$(study) $(addsuffix -$(study),verify record record-baseline)) \
    $(if $(filter moazeni2009.%,$(value ID)),claim))
needs_nvcc := $(filter $(cuda_goals),$(MAKECMDGOALS))
ifeq ($(origin NVCC),undefined)
NVCC := $(or $(shell command -v nvcc),$(wildcard /usr/local/cuda/bin/nvcc),$(if $(needs_nvcc)$(wildcard $(PINNED_NVCC)),$(PINNED_NVCC)))
endif
ifeq ($(NVCC),)
$(if $(needs_nvcc),$(error make $(needs_nvcc) needs nvcc; leave NVCC unset to have one installed))
endif
CUDA_READY := $(if $(filter $(PINNED_NVCC),$(NVCC)),$(PINNED_CUDA)/ready)
# nvcc tells where its headers are, unless they are the system's. Expanded late, when it is there.
CUDA_CPPFLAGS ?= $(if $(NVCC),$(shell $(NVCC) --dryrun -E none.cu 2>&1 | sed -n 's/^.. INCLUDES="-I\([^"]*\)".*/-isystem \1/p'))

$(PINNED_CUDA)/ready: make/packages/nvcc-requirements.txt | $(call packages,python nvcc)
	$(call announce,PIP)
	rm -rf $(PINNED_CUDA)
	python3 -m venv $(PINNED_CUDA)/venv
	$(PINNED_CUDA)/venv/bin/python -m pip install --quiet --disable-pip-version-check \
	    --target $(PINNED_CUDA) --requirement $<
	touch $@

# Division and roots are as accurate as in OpenCL. The newest architecture also leaves its PTX, which
# drivers compile for later cards. Older drivers cannot read a newer nvcc's compression.
NVCC_FLAGS := -Ikernels -fatbin --no-compress -prec-div=false -prec-sqrt=false \
    $(foreach sm,$(CUDA_ARCHITECTURES),-gencode arch=compute_$(sm),code=sm_$(sm)) \
    -gencode arch=compute_$(lastword $(CUDA_ARCHITECTURES)),code=compute_$(lastword $(CUDA_ARCHITECTURES)) \
    -Xptxas --verbose,--warn-on-spills,--warn-on-local-memory-usage \
    $(if $(WERROR)$(CI),-Werror all-warnings)

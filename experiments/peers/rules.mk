# mridenoise beside the tools in use. A benchmark is always rerun.
BENCH := $(BUILD)/bench.csv

.PHONY: bench
bench: $(BENCH) ## time the filters and MSSIM beside SimpleITK and scikit-image
	awk -F, 'NR > 1 { printf "  %-26s %7.3f s  %-20s %6.2f s  %6.1fx  %4d MB\n", \
	    $$1, $$4, $$2, $$7, $$3, $$10 }' $<

$(BENCH): FORCE $(COMMAND) $(call catalogue,stand-in) $(VENV)/ready
	$(call announce,BENCH)
	$(call atomically,$(ALONE) $(PYTHON) experiments/peers/bench.py $(COMMAND) \
	    "$$(cut -f3 $(call catalogue,stand-in))" $(call by_profile,1,3,7))

# The sizes and the settings of the paper's Table 1, on the CPU and on a device.
sizes := $(shell awk -F, 'NR > 1 { print $$2 "x" $$3 "x" $$4 }' experiments/howison2014/published-times.csv)
bilateral_timed := radius=2 sigma-d=2 sigma-r=16
diffusion_timed := iterations=20 dt=0.03125 kappa=0.01
nlm_timed := window=3 patch=2 h=0.1

# A sweep driven by Make. `make -j 3` runs three commands at once on one store.
ROUGHLIGHT ?= roughlight
WAVELENGTHS ?= 450 550 650

TABLES := $(WAVELENGTHS:%=out/%/glass/drc.csv)

# A later step of your own. It reruns only when a table's numbers change.
peaks.txt: $(TABLES)
	awk -F, 'FNR > 1 && $$5 + 0 > peak[FILENAME] { peak[FILENAME] = $$5 } \
		END { for (name in peak) print name, peak[name] }' $^ | sort > $@

# roughlight knows what is out of date, so it is always asked. A file that has not changed keeps
# its modification time.
out/%/glass/drc.csv: FORCE
	$(ROUGHLIGHT) run pipeline.yaml --set wavelength=$*nm --out out/$* --jobs 1

.PHONY: FORCE

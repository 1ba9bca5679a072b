# The commands that people type. Each one that may install PostgreSQL goes on in a second make,
# because the first has read its makefiles before there was a pg_config to ask.

QUIETLY = --silent --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
SAMPLE_PSQL := scripts/cluster.sh run psql -X -q -v ON_ERROR_STOP=1

.PHONY: setup setup-test demo psql
setup:
	@scripts/install-packages.sh build

setup-test:
	@scripts/install-packages.sh build test

demo: setup
	@echo 'Building InFine, which takes a minute or two the first time...' >&2
	@$(MAKE) $(QUIETLY) all
	@$(SAMPLE_PSQL) -P pager=off -f test/sample/clinic.sql -f test/sample/shop.sql -f test/sample/demo.sql

psql: setup
	@echo 'Building InFine, which takes a minute or two the first time...' >&2
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run test/sample/prompt.sh

test test-unit test-regress test-integration test-fuzz: export ASSERTIONS ?= 1

.PHONY: test test-unit test-asan test-tsan test-regress test-integration test-fuzz
test: setup-test
	@echo 'Building InFine and its tests...' >&2
	@$(MAKE) $(QUIETLY) all unit-tests integration-tests
	@scripts/cluster.sh run scripts/run-tests.sh unit regress integration fuzz packaging bench

test-unit:
	@$(MAKE) $(QUIETLY) unit-tests
	@scripts/run-tests.sh unit

test-asan test-tsan: test-%:
	@$(MAKE) $(QUIETLY) test-unit SANITIZE=$*

test-regress:
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run scripts/run-tests.sh regress

.PHONY: test-regress-asan
test-regress-asan:
	@$(MAKE) $(QUIETLY) test-regress SANITIZE=asan

test-integration:
	@$(MAKE) $(QUIETLY) all integration-tests
	@scripts/cluster.sh run scripts/run-tests.sh integration

test-fuzz:
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run scripts/run-tests.sh fuzz

.PHONY: test-report
test-report:
	@scripts/install-packages.sh build browser
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run scripts/run-tests.sh report

.PHONY: test-upgrade
test-upgrade:
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run scripts/run-tests.sh upgrade

.PHONY: test-pg-upgrade
test-pg-upgrade:
	$(if $(NEW_PG_CONFIG),,$(error Set NEW_PG_CONFIG to the pg_config of the PostgreSQL to upgrade to))
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run scripts/run-tests.sh pg-upgrade

.PHONY: test-packaging
test-packaging:
	@scripts/run-tests.sh packaging

# Without the public data sets, it measures our own views on generated data.
SUITE ?= $(if $(wildcard ../shared/views),../shared,test/bench/generated)

.PHONY: bench test-bench
bench:
	@scripts/install-packages.sh build bench
	@scripts/bench.sh $(SUITE) $(BENCH_FLAGS)

test-bench:
	@scripts/run-tests.sh bench

# Fits the weights of infine_suspects on the labelled public data in SUITE.
.PHONY: weights
weights:
	@$(MAKE) $(QUIETLY) all
	@scripts/cluster.sh run scripts/fit-weights.sh $(SUITE)/real

.PHONY: dist deb
dist:
	@scripts/package.sh dist $(BUILD)

deb:
	@scripts/install-packages.sh build deb
	@echo 'Building the Debian package...' >&2
	@scripts/package.sh deb $(BUILD)

.PHONY: lint format
lint:
	@scripts/lint.sh check

format:
	@scripts/lint.sh format

.PHONY: clean clean-build
clean: clean-build
clean-build:
	rm -rf $(addprefix $(BUILD)/,release release-* assertions asan tsan units deb infine-*.tar.gz postgresql-*-infine_*.deb)

# Lets the scripts ask where things are built.
print-%: FORCE
	@echo '$($*)'

# InFine builds and installs as any PGXS extension does: make && sudo make install.
#
#   make demo, make psql     the sample data on a throwaway server
#   make test                every test; or one of test-unit, test-regress, test-integration
#   make test-asan           the core's tests under ASan and UBSan; test-tsan under TSan
#   make dist, make deb      the source archive, or the Debian package
#   make lint, make format   check or rewrite the sources
#
#   PG_CONFIG=path           the PostgreSQL to build for
#   BUILD=directory          where everything built goes; one each, to share a checkout
#   SANITIZE=asan|tsan       build with sanitizers
#   ASSERTIONS=1             build with assertions, as the test targets do
#   WERROR=1                 make warnings errors

PG_CONFIG ?= pg_config
BUILD ?= build
export PG_CONFIG BUILD

.DEFAULT_GOAL := all

include make/compiler.mk
include make/core.mk

# Without PostgreSQL's headers, the targets that install them must still work.
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
ifneq ($(and $(PGXS),$(wildcard $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/postgres.h)),)
include make/extension.mk
else
.PHONY: all install installcheck integration-tests tidy
all install installcheck integration-tests tidy:
	$(error "$(PG_CONFIG)" finds no PostgreSQL server headers: run "make setup", or set PG_CONFIG)
endif

include make/tasks.mk

# All that needs PostgreSQL's headers: the extension, pg_regress and the libpq tests.

PG_VERSION_TEXT := $(shell $(PG_CONFIG) --version)
PG_MAJOR := $(shell echo '$(PG_VERSION_TEXT)' | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
PG_OUT := $(OUT)/pg$(PG_MAJOR)

ifeq ($(filter 15 16 17 18,$(PG_MAJOR)),)
ifneq ($(filter all install installcheck,$(or $(MAKECMDGOALS),all)),)
$(error InFine needs PostgreSQL 15 to 18, but "$(PG_CONFIG)" is that of $(PG_VERSION_TEXT))
endif
endif

EXTENSION := infine
DATA := $(wildcard sql/infine--*.sql)

# MODULE_big would put the library at the top of the checkout, where variants would collide.
MODULES := $(PG_OUT)/infine

REGRESS := $(sort $(basename $(notdir $(filter-out $(DATA),$(wildcard sql/*.sql)))))
REGRESS_OUT := $(PG_OUT)/regress
REGRESS_OPTS := --outputdir=$(REGRESS_OUT) --load-extension=infine --encoding=UTF8 --no-locale
REGRESS_PREP := regress-directory

# PGXS's bitcode rule ignores our C++ flags, and the JIT would gain nothing from this code.
override with_llvm = no

CALLER_CPPFLAGS := $(CPPFLAGS)
CALLER_CXXFLAGS := $(CXXFLAGS)

include $(PGXS)

ifneq ($(with_icu),yes)
REGRESS := $(filter-out icu,$(REGRESS))
endif

# As system headers, PostgreSQL's own are exempt from our warnings.
SERVER_CPPFLAGS := $(patsubst -I%,-isystem %,$(filter-out -I. -I$(srcdir),$(CPPFLAGS)))
ifneq ($(shell grep 'define .*XLOCALE' '$(includedir_server)/pg_config.h'),)
SERVER_CPPFLAGS += -idirafter make/include
endif
QUOTED := $(BUILD)/units/quoted
# PostgreSQL's macros and inline functions rely on these two dialect flags.
GLUE_CXXFLAGS := $(INFINE_CXXFLAGS) $(SERVER_CPPFLAGS) -I$(QUOTED) -fno-strict-aliasing -fwrapv
# CXXFLAGS_PG16 and the like apply to one version, and leave the core's objects shared.
GLUE_CXXFLAGS += $(CXXFLAGS_PG$(PG_MAJOR))

# Those that came from the environment go on to a second make, which must not get PGXS's values.
override CPPFLAGS := $(CALLER_CPPFLAGS)
override CXXFLAGS := $(CALLER_CXXFLAGS)
CXX := $(INFINE_CXX)

GLUE_SOURCES := $(call sources,src/pg,cpp)
GLUE_OBJECTS := $(patsubst %.cpp,$(PG_OUT)/%.o,$(call units,$(GLUE_SOURCES)))
LIBRARY_OBJECTS := $(GLUE_OBJECTS) $(CORE_OBJECTS)
LIBRARY := $(MODULES)$(DLSUFFIX)

# The report's markup and style, each as a C++ string.
QUOTED_FILES := $(patsubst src/%,$(QUOTED)/%.inc,$(call sources,src,html) $(call sources,src,css))
$(QUOTED_FILES): $(QUOTED)/%.inc: src/%
	@mkdir -p $(@D); { printf 'R"quoted('; cat $<; echo ')quoted"'; } >$@.$$$$ && mv $@.$$$$ $@

$(GLUE_OBJECTS): $(PG_OUT)/%.o: %.cpp $(PG_OUT)/flags | $(QUOTED_FILES)
	$(call compile,$(INFINE_CXX),$(GLUE_CXXFLAGS))

$(LIBRARY): $(LIBRARY_OBJECTS) $(PG_OUT)/objects
	$(LINK_CXX) -shared $(LIBRARY_OBJECTS) $(LDFLAGS) $(LDFLAGS_SL) -lstdc++ -o $@

# PGXS looks for the installed library under its path in the build tree.
.PHONY: uninstall-library
uninstall: uninstall-library
uninstall-library:
	rm -f '$(DESTDIR)$(pkglibdir)/$(notdir $(LIBRARY))'

.PHONY: regress-directory
regress-directory:
	@mkdir -p $(REGRESS_OUT)

INTEGRATION_OBJECTS := \
	$(patsubst %.cpp,$(PG_OUT)/%.o,$(call compiled_tests,$(call sources,test/integration,cpp)))
INTEGRATION_TESTS := $(PG_OUT)/integration_tests
LIBPQ_CPPFLAGS := $(addprefix -isystem ,$(filter-out /usr/include,$(includedir)))

.PHONY: integration-tests
integration-tests: $(INTEGRATION_TESTS)

$(INTEGRATION_OBJECTS): $(PG_OUT)/%.o: %.cpp $(PG_OUT)/flags
	$(call compile,$(INFINE_CXX),$(TEST_CXXFLAGS) $(LIBPQ_CPPFLAGS))

$(INTEGRATION_TESTS): $(INTEGRATION_OBJECTS) $(PG_OUT)/objects
	$(LINK_CXX) $(INTEGRATION_OBJECTS) $(TEST_LIBS) -L$(libdir) -Wl,-rpath,$(libdir) -lpq -o $@

$(PG_OUT)/flags: FORCE
	$(call record,$(PG_VERSION_TEXT) $(INFINE_CXX) $(GLUE_CXXFLAGS))

$(PG_OUT)/objects: FORCE
	$(call record,$(LIBRARY_OBJECTS) $(INTEGRATION_OBJECTS))

# clang-tidy, as one target for each directory: "make tidy/src/core/search" checks only that one.
CLANG_TIDY ?= clang-tidy
TIDY = $(CLANG_TIDY) --quiet --config-file=.clang-tidy $< -- \
	$(filter-out -Werror,$(TIDY_FLAGS)) -fno-caret-diagnostics
TIDY_UNITS := $(patsubst $(UNITS)/%.cpp,tidy/%,\
	$(call units,$(GLUE_SOURCES) $(CORE_SOURCES) $(call sources,test,cpp)))
$(filter tidy/src/pg%,$(TIDY_UNITS)): TIDY_FLAGS = $(GLUE_CXXFLAGS)
$(filter tidy/src/core%,$(TIDY_UNITS)): TIDY_FLAGS = $(INFINE_CXXFLAGS)
$(filter tidy/test%,$(TIDY_UNITS)): TIDY_FLAGS = $(TEST_CXXFLAGS) $(LIBPQ_CPPFLAGS)

.PHONY: tidy $(TIDY_UNITS)
tidy: $(TIDY_UNITS)
$(TIDY_UNITS): tidy/%: $(UNITS)/%.cpp $(QUOTED_FILES)
	@$(TIDY)

-include $(patsubst %.o,%.d,$(GLUE_OBJECTS) $(INTEGRATION_OBJECTS))

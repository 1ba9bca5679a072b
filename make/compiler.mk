# Compiler flags and helpers that every part of the build shares.

# A sanitizer build has the assertions too. The release build leaves them out.
VARIANT := $(or $(SANITIZE),$(if $(filter 1,$(ASSERTIONS)),assertions,release))
OUT := $(BUILD)/$(VARIANT)

# Read now, because PGXS replaces CXX and CXXFLAGS with those that built the server.
INFINE_CXX := $(CXX)
CCACHE := $(shell command -v ccache)

SANITIZER_asan := -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZER_tsan := -fsanitize=thread
SANITIZER := $(SANITIZER_$(SANITIZE))

ifeq ($(SANITIZE),)
OPTIMIZE := -O2 -g1
else ifneq ($(SANITIZER),)
OPTIMIZE := -O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS $(SANITIZER)
else
$(error SANITIZE must be asan or tsan, not "$(SANITIZE)")
endif

WARNINGS := -Wall -Wextra $(if $(filter 1,$(WERROR)),-Werror)
# Under a sanitizer, GCC takes the contents of std::optional for uninitialised. The other builds
# keep the warning.
WARNINGS += $(if $(SANITIZE),-Wno-unknown-warning-option -Wno-maybe-uninitialized)

# XXH_INLINE_ALL makes xxHash header-only, so that a server needs no further library.
INFINE_CXXFLAGS := -std=c++20 -pthread -fPIC -fvisibility=hidden -fvisibility-inlines-hidden \
	-Isrc -DXXH_INLINE_ALL= $(if $(filter release,$(VARIANT)),-DNDEBUG) \
	$(OPTIMIZE) $(WARNINGS) $(CPPFLAGS) $(CXXFLAGS)

# GoogleTest's macros take about twice as long to compile at -O2.
TEST_CXXFLAGS := $(INFINE_CXXFLAGS) -Itest -O1 -g1
TEST_LIBS := -lgmock -lgtest_main -lgtest

LINK_CXX := $(INFINE_CXX) -pthread $(SANITIZER)

# $(call sources,directory,extension)
sources = $(sort $(shell find $(1) -name '*.$(2)' 2>/dev/null))

# $(call compile,compiler,flags)
define compile
@mkdir -p $(@D)
$(CCACHE) $(1) $(2) -MMD -MP -c $< -o $@
endef

# $(call record,text) rewrites the target only when the text changes. Whatever depends on it is
# then rebuilt after a change that no file's date shows: other flags, or a deleted source.
quote = '$(subst ','\'',$(1))'
record = @mkdir -p $(@D); echo $(call quote,$(1)) | cmp -s - $@ || echo $(call quote,$(1)) >$@

# Most of the time for a file goes into headers and their templates. So each directory is compiled as
# one unit, a file that includes its sources.
UNITS := $(BUILD)/units
units = $(patsubst %/,$(UNITS)/%.cpp,$(sort $(dir $(1))))
compiled_tests = $(if $(SANITIZE)$(TEST_UNITS),$(call units,$(1)),$(1))

# Builds of several variants may run at once, so a unit is replaced in one step.
$(UNITS)/%.cpp: FORCE
	@mkdir -p $(@D); printf '#include "%s"\n' \
		$(patsubst test/%,%,$(patsubst src/%,%,$(sort $(wildcard $*/*.cpp)))) >$@.$$$$; \
		if cmp -s $@.$$$$ $@; then rm $@.$$$$; else mv $@.$$$$ $@; fi
.PRECIOUS: $(UNITS)/%.cpp

.PHONY: FORCE
.DELETE_ON_ERROR:

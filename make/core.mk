# The core and its unit tests. No PostgreSQL include path is given, so neither can depend on it.

CORE_SOURCES := $(call sources,src/core,cpp)
CORE_OBJECTS := $(patsubst %.cpp,$(OUT)/%.o,$(call units,$(CORE_SOURCES)))
UNIT_OBJECTS := $(patsubst %.cpp,$(OUT)/%.o,$(call compiled_tests,$(call sources,test/unit,cpp)))
UNIT_TESTS := $(OUT)/unit_tests

.PHONY: core unit-tests
core: $(CORE_OBJECTS)
unit-tests: $(UNIT_TESTS)

$(CORE_OBJECTS): $(OUT)/%.o: %.cpp $(OUT)/flags
	$(call compile,$(INFINE_CXX),$(INFINE_CXXFLAGS))

$(UNIT_OBJECTS): $(OUT)/%.o: %.cpp $(OUT)/flags
	$(call compile,$(INFINE_CXX),$(TEST_CXXFLAGS))

$(UNIT_TESTS): $(CORE_OBJECTS) $(UNIT_OBJECTS) $(UNIT_TESTS).objects
	$(LINK_CXX) $(filter %.o,$^) $(TEST_LIBS) -o $@

$(OUT)/flags: FORCE
	$(call record,$(INFINE_CXX) $(TEST_CXXFLAGS))

$(UNIT_TESTS).objects: FORCE
	$(call record,$(CORE_OBJECTS) $(UNIT_OBJECTS))

-include $(CORE_OBJECTS:.o=.d) $(UNIT_OBJECTS:.o=.d)

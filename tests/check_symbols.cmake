# Usage: cmake -DNM=nm -DLIBRARY=libNAME.a -P check_symbols.cmake
#
# Fails if two files of a static library define the same external name. The linker takes the first
# that it meets, and need not say a word.
execute_process(COMMAND "${NM}" --extern-only --defined-only --portability "${LIBRARY}"
                OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "\n[A-Za-z][A-Za-z0-9_]* [BDRT] " definitions "${listing}")
if(NOT definitions)
  message(FATAL_ERROR "${NM} finds no definitions in ${LIBRARY}")
endif()
foreach(definition IN LISTS definitions)
  string(REGEX MATCH "[A-Za-z0-9_]+" name "${definition}")
  if(defined_${name})
    message(SEND_ERROR "${name} is defined twice in ${LIBRARY}")
  endif()
  set(defined_${name} TRUE)
endforeach()

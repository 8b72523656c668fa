# Compiler flags for all of the project's own code.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2
                    -Wundef -Wpointer-arith -fno-math-errno -ffp-contract=fast)
if(FMSOLVE_WERROR)
  add_compile_options(-Werror)
endif()
if(FMSOLVE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

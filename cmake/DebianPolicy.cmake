# CPack runs this on the staged files, to make them follow Debian's policy.
set(share "${CPACK_TEMPORARY_DIRECTORY}/usr/share")
set(doc "${share}/doc/fmsolve")

file(READ "${doc}/LICENSE" license)
file(REMOVE "${doc}/LICENSE")
file(WRITE "${doc}/copyright" "${license}
The program and the library in this package are linked with UMFPACK and with
CHOLMOD's supernodal module. These are under the GNU General Public License,
version 2 or later, so its terms apply to the binaries as a whole. On Debian,
its text is in /usr/share/common-licenses/GPL-2.
")

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE "${doc}/changelog" "fmsolve (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Build version ${CPACK_PACKAGE_VERSION}. The Git history lists its changes.

 -- ${CPACK_PACKAGE_CONTACT}  ${date}
")

file(WRITE "${share}/lintian/overrides/fmsolve"
"# One package holds the command, the library and its header, for one architecture.
fmsolve: package-name-doesnt-match-sonames *
fmsolve: link-to-shared-library-in-wrong-package *
fmsolve: pkg-config-unavailable-for-cross-compilation *
# CPack writes these scripts, and knows nothing of triggers.
fmsolve: maintscript-calls-ldconfig *
fmsolve: lacks-ldconfig-trigger *
")

execute_process(COMMAND gzip -9n "${doc}/changelog" "${share}/man/man1/fmsolve.1"
                COMMAND_ERROR_IS_FATAL ANY)
# Whatever the builder's umask.
execute_process(COMMAND chmod -R u=rwX,go=rX "${CPACK_TEMPORARY_DIRECTORY}/usr"
                COMMAND_ERROR_IS_FATAL ANY)

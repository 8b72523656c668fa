#!/bin/sh
# Solves a case with an exact solution for each mortar space, size and projection, and prints CSV.
#
#     examples/sweep.sh [CASE.yaml [OPTION...]] > sweep.csv
#
# The program is $FMSOLVE, or else fmsolve on the PATH. A mortar that it refuses gets empty fields.
set -eu

case=${1:-$(dirname "$0")/manufactured.yaml}
[ $# -eq 0 ] || shift
fmsolve=${FMSOLVE:-fmsolve}
columns=mortar_unknowns,iterations,errors.velocity,errors.pressure
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints the named columns of the last row of study.csv.
pick() {
    awk -F, -v names="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
        NR > 1 { split($0, last) }
        END {
            count = split(names, name)
            for (i = 1; i <= count; i++)
                printf "%s%s", last[column[name[i]]], (i < count ? "," : "\n")
        }' "$work/study.csv"
}

"$fmsolve" "$case" "$@" --check >/dev/null
echo "space,cells,projection,$columns"
for space in P0 P1 P2 DP1 DP2; do
    for cells in 1 2 4; do
        for projection in flat sharp; do
            status=0
            "$fmsolve" "$case" --study 1 "$@" --quiet --output "$work" \
                --set "mortar={space: $space, cells: $cells, projection: $projection}" \
                --set 'output.formats=[]' --set 'expect={}' || status=$?
            case $status in
            0) echo "$space,$cells,$projection,$(pick $columns)" ;;
            2) echo "$space,$cells,$projection,,,," ;;
            *) exit $status ;;
            esac
        done
    done
done

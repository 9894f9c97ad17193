# Sourced by the accuracy scripts.

# A top-level number of validate's JSON, in which null stands for a row with no answer.
number() {
    awk -v key="\"$2\":" '/^\t"/ && $1 == key {
        sub(/,$/, "", $2); print ($2 == "null" ? "inf" : $2) }' "$1"
}

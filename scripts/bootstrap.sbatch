#!/usr/bin/env bash
# One share of a bootstrap in each task of a Slurm job array:
#
#     sbatch --array=1-20 bootstrap.sbatch SHARES DATA... [options of `quartweave bootstrap`]
#     quartweave merge SHARES --out results
#
# SHARES is a folder. A finished share is left alone, so after a task is killed the same command
# does only what is missing. QUARTWEAVE names the program, if it is not on the PATH.
#
#SBATCH --job-name=quartweave
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --output=quartweave-%A-%a.log
set -euo pipefail

folder=${1:?name a folder for the shares, then the data}
shift
number=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
if [ "$SLURM_ARRAY_TASK_MIN" != 1 ] || [ "$SLURM_ARRAY_TASK_MAX" != "$SLURM_ARRAY_TASK_COUNT" ]; then
    echo "The array must be 1-N. To redo a share, submit the whole array again." >&2
    exit 2
fi

name=share-$number-of-$SLURM_ARRAY_TASK_COUNT.json
if [ -e "$folder/$name" ]; then
    echo "$folder/$name is done already." >&2
    exit 0
fi
mkdir -p "$folder"
# `merge` passes over hidden files, so it never sees half a share.
"${QUARTWEAVE:-quartweave}" bootstrap "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$number/$SLURM_ARRAY_TASK_COUNT" >"$folder/.$name"
mv "$folder/.$name" "$folder/$name"

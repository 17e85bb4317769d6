#!/bin/bash
# sbatch hostfiles/slurm.sh GRAPH [OPTIONS]
# Requeues itself until the search is done. It has not been tried on Slurm.
#SBATCH --job-name=pcacd
#SBATCH --ntasks=8
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@300
set -euo pipefail

out=pcacd-$SLURM_JOB_ID
mpirun pcacd solve "$@" --checkpoint "$out.checkpoint" --resume --out "$out" --force &
launcher=$!

# Five minutes before the limit, have every rank save and finish.
trap 'kill -USR1 "$launcher"' USR1
# The signal interrupts the first wait.
wait "$launcher" || wait "$launcher"

if grep -q '"stop": "sigusr1"' "$out/result.json"; then
    scontrol requeue "$SLURM_JOB_ID"
fi

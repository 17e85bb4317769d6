#!/bin/bash
# sbatch hostfiles/slurm.sh GRAPH [OPTIONS]
# Requeues itself until the search is done, and leaves the results in pcacd-JOBID.
# It gives up after two legs in a row that add nothing to the checkpoint.
# A --time-limit holds for all the legs together. Keep --time well above the five minutes' warning.
#SBATCH --job-name=pcacd
#SBATCH --ntasks=8
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@300
set -euo pipefail
is_warned=
trap 'is_warned=yes' USR1

out=pcacd-$SLURM_JOB_ID
# A line for each leg so far: the seconds that it searched.
ledger=$out.seconds
touch "$ledger"
# It exists while the last leg has added nothing.
idle=$out.idle

options=()
while [ $# -gt 0 ]; do
    case $1 in
        --time-limit=*) set -- --time-limit "${1#*=}" "${@:2}" ;;
        --time-limit)
            # What is no number is left for pcacd to refuse.
            left=$(LC_ALL=C awk -v limit="${2-}" '{ spent += $1 }
                END { if (!spent) print limit; else printf "%.3f", (limit + 0 > spent ? limit - spent : 0) }' "$ledger")
            options+=(--time-limit "$left")
            shift $(($# > 1 ? 2 : 1))
            ;;
        *) options+=("$1") && shift ;;
    esac
done

# Intel's mpirun is a script that does not pass the signal on. The launcher behind it does.
mpirun=mpirun
[[ $(mpirun --version 2>&1 || true) != *Intel* ]] || mpirun=mpiexec.hydra

# Until mpirun can forward the signal it must ignore it, so it is sent again and again.
(
    trap '' USR1
    exec "$mpirun" pcacd solve "${options[@]}" --checkpoint "$out.checkpoint" --resume --out "$out" --force
) &
launcher=$! sent=-5
while kill -0 "$launcher" 2>/dev/null; do
    if [ -n "$is_warned" ] && ((SECONDS >= sent + 5)); then
        kill -USR1 "$launcher" 2>/dev/null || true
        sent=$SECONDS
    fi
    sleep 0.2 || true
done
wait "$launcher"

# The signal may have stopped the search, or the checks that follow it.
if [ -n "$is_warned" ] && grep -q -e '"stop": "sigusr1"' -e '"kind": "checks_interrupted"' "$out/result.json"; then
    if ! grep -q '"kind": "nothing_added"' "$out/result.json"; then
        rm -f "$idle"
    elif [ -e "$idle" ]; then
        rm "$idle"
        echo "error: two legs in a row added nothing to $out.checkpoint, so the job is not requeued." \
            "Go on from it in a job with a longer --time: pcacd solve ... --checkpoint $out.checkpoint --resume" >&2
        exit 1
    else
        touch "$idle"
    fi
    sed -n 's/^ *"solve": \([0-9.e-]*\),*$/\1/p' "$out/result.json" >>"$ledger"
    scontrol requeue "$SLURM_JOB_ID"
fi

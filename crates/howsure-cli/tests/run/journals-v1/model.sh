# Answers with ten times the mean of its input, plus noise from its seed. It logs each id in `asked`.
IFS=', []'; set -f
while IFS= read -r line; do
    set -- $line; id=$2; seed=$4
    values=${line##*: ?}; set -- ${values%???}; sum=0
    for value; do sum=$((sum + value)); done
    echo $id >> asked
    echo $((10 * sum / $# + seed % 50))
done

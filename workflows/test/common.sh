# Shared by the workflow tests, which run from the top of the checkout with bin/wavelign built.
set -euo pipefail
top=$PWD
export PATH=$top/bin:$PATH PYTHONDONTWRITEBYTECODE=1

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

expect() { [[ $2 == "$3" ]] || fail "$1 is '$2', want '$3'"; }

# start_in NAME: moves to an empty folder that is kept for a look afterwards.
start_in() {
  work=$top/build/$1
  rm -rf "$work"
  mkdir -p "$work"
  cd "$work"
}

# Names that a shell, a format string or a web page would act on.
odd_name="Zoë's \$(touch ran) {x} <b>;"
odd_stem='Zoë_s___touch_ran___x___b__'
odd_file="it's \$(touch ran) {sample} *"

# write_samples COPIES: splits the bundled pairs into three samples, in a sheet as a spreadsheet
# saves it. Sample hive-1 has its thousand pairs COPIES times over; hive.2 has two lanes and is left unmarked.
write_samples() {
  local mate
  mkdir reads
  for mate in 1 2; do
    gzip -dc "$top/testdata/SRR059298_$mate.fq.gz" >all.fq
    awk -v copies="$1" 'NR <= 4000 { line[NR] = $1 } END {
      for (c = 1; c <= copies; c++) for (n = 1; n <= 4000; n++) print n % 4 == 1 ? "@" c "." substr(line[n], 2) : n % 4 == 3 ? "+" : line[n]
    }' all.fq >"reads/a_$mate.fq"
    sed -n 4001,6000p all.fq | gzip >"reads/b1_$mate.fq.gz"
    sed -n 6001,8000p all.fq >"reads/b2_$mate.fq"
    sed -n 8001,12000p all.fq >"reads/${odd_file}_$mate.fq"
  done
  rm all.fq
  cp "$top/testdata/bee-viruses.fa" "$odd_file.fa"
  awk '/^>/ { name = substr($1, 2) } END { print name }' "$odd_file.fa" >"$odd_file.fa.alt"
  printf '%s\r\n' $'\xef\xbb\xbfHives, spring;;;;' '' 'Sample;Reads;Mates;Platform;Mark duplicates' \
    'hive-1;reads/a_1.fq;reads/a_2.fq;ILLUMINA;' \
    '# amplicons; two lanes' \
    'hive.2;reads/b1_1.fq.gz;reads/b1_2.fq.gz;ILLUMINA;No' \
    'hive.2;reads/b2_1.fq;reads/b2_2.fq;ILLUMINA' \
    "\"$odd_name\";reads/${odd_file}_1.fq;reads/${odd_file}_2.fq;ILLUMINA" ';;;;' >samples.csv
  printf '%s\n' "reference: \"../$odd_file.fa\"" 'samples: ../samples.csv' 'threads: 2' 'sort_mb: 200' >config.yaml
}

# run_workflow FOLDER FLAG...
run_workflow() {
  snakemake --snakefile "$top/workflows/snakemake/Snakefile" --configfile "$work/config.yaml" --directory "$@"
}

# check_bam FILE READS: it is whole, indexed, and mostly mapped.
check_bam() {
  samtools quickcheck "$1" || fail "$1 is damaged"
  [[ -s $1.bai ]] || fail "$1 has no index"
  (($(stat -c %Y "$1.bai") >= $(stat -c %Y "$1"))) || fail "$1 is newer than its index"
  expect "the number of reads in $1" "$(samtools view -c -F 0x900 "$1")" "$2"
  (($(samtools idxstats "$1" | awk '{ n += $3 } END { print n }') > $2 / 2)) || fail "most reads of $1 are unmapped"
}

# check_results FOLDER COPIES
check_results() {
  check_bam "$1/bam/hive-1.bam" $((2000 * $2))
  check_bam "$1/bam/hive.2.bam" 2000
  check_bam "$1/bam/$odd_stem.bam" 2000
  (($(samtools view -c -f 0x400 "$1/bam/hive-1.bam") > 0)) || fail "hive-1 has no duplicates marked"
  expect "the number of hive.2's duplicates" "$(samtools view -c -f 0x400 "$1/bam/hive.2.bam")" 0
  expect "the number of ALT contigs" "$(samtools view -H "$1/bam/hive.2.bam" | grep -c 'AH:')" 1
  expect "the number of hive.2's read groups" "$(samtools view -H "$1/bam/hive.2.bam" | grep -c '^@RG')" 2
  expect "the odd sample's name" "$(samtools view -H "$1/bam/$odd_stem.bam" | grep '^@RG' | tr '\t' '\n' | sed -n 's/^SM://p')" "$odd_name"
  expect "what a name made a shell create" "$(find "$work" -name ran)" ""
  grep -q 'hive\.2' "$1/multiqc_report.html" || fail "the report lacks a sample"
  grep -q 'wavelign_insert_size' "$1/multiqc_report.html" || fail "the report lacks the insert sizes"
  ! grep -qF '{x} <b>' "$1/multiqc_report.html" || fail "a sample's name is markup in the report"
}

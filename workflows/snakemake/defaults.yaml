# Override these with --config NAME=VALUE or --configfile FILE.
reference: ""      # FASTA file
samples: ""        # sample sheet
wavelign: wavelign # the program
markdup: true      # for the samples that the sheet's markdup column leaves open
format: bam        # or cram
bisulfite: ""      # directional, pbat or non-directional
ancient: false
vcf: ""            # known variants to index
min_af: 0          # the least frequency of those
trim: false        # soft-clip adapters and poly-G tails
adapters: []       # to trim beside those that are recognised
circular: []       # names of contigs
umi: ""            # name, or a tag such as RX
optical_distance: 0
min_mapq: 0
unmapped: false    # move fragments with no mapped read to unmapped/SAMPLE/
threads: 8         # a job; a local run lowers it to --cores
sort_mb: 2000      # MiB for sorting one sample; less means more temporary files
index_mb: 0        # MiB for indexing; 0 derives it from the reference's size
index_minutes: 120 # time limits on a cluster
map_minutes: 720
map_flags: []      # more words for wavelign map, such as [--tmp-dir, /scratch]
# Plots as pictures. Debian's MultiQC would fetch the scripts for interactive ones from the web.
multiqc_flags: [--template, simple]

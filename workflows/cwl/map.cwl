cwlVersion: v1.2
class: CommandLineTool
label: wavelign map
doc: Map reads to a sorted, indexed BAM or CRAM file, with statistics for MultiQC.

requirements:
  ResourceRequirement:
    coresMin: $(inputs.threads)
    ramMin: $(inputs.memory_mib)
hints:
  SoftwareRequirement:
    packages:
      - package: wavelign

baseCommand: [wavelign, map, --sort]
arguments:
  - --threads=$(runtime.cores)
  - --memory=$(inputs.sort_mib)M
  - --tmp-dir=$(runtime.tmpdir)
  - --output=$(inputs.name).$(inputs.format)
  - --stats=$(inputs.name)_mqc.json

inputs:
  index:
    type: File
    doc: The .wvi file of index.cwl.
    inputBinding: {position: 1}
  reads:
    type: File
    doc: FASTQ, FASTA or BAM.
    inputBinding: {position: 2}
  mates:
    type: File?
    inputBinding: {position: 3}
  interleaved:
    type: boolean
    default: false
    inputBinding: {prefix: -p}
  read_group:
    type: string?
    doc: An @RG line, with tabs or \t between its fields.
    inputBinding: {prefix: -R}
  alt:
    type: File?
    doc: The list of ALT contigs, such as bwa's .alt file.
    inputBinding: {prefix: --alt}
  bisulfite:
    type: ["null", {type: enum, symbols: [directional, pbat, non-directional]}]
    doc: The kind of bisulfite or EM-seq library. This needs an index made with bisulfite, and for a human genome memory_mib of 18432.
    inputBinding: {prefix: --bisulfite}
  ancient:
    type: boolean
    default: false
    inputBinding: {prefix: --ancient}
  mark_duplicates:
    type: boolean
    default: true
    inputBinding: {prefix: --markdup}
  umi:
    type: string?
    doc: Where the UMI is; "name" for the end of the read's name, or a tag such as RX.
    inputBinding: {prefix: --umi}
  comments:
    type: boolean
    default: false
    doc: Keep the tags in the comments of a FASTQ file.
    inputBinding: {prefix: --comments}
  optical_distance:
    type: int?
    inputBinding: {prefix: --optical-distance}
  trim:
    type: boolean
    default: false
    doc: Soft-clip adapters and poly-G tails.
    inputBinding: {prefix: --trim}
  adapters:
    type: string[]?
    doc: Adapters to trim beside those that are recognised.
    inputBinding: {prefix: --adapter, itemSeparator: ","}
  circular:
    type: ["null", {type: array, items: string, inputBinding: {prefix: --circular}}]
    doc: The names of circular contigs.
  min_mapq:
    type: int?
    inputBinding: {prefix: --min-mapq}
  unmapped:
    type: string?
    doc: The stem of the FASTQ files that fragments with no mapped read are moved to.
    inputBinding: {prefix: --unmapped}
  format:
    type: {type: enum, symbols: [bam, cram]}
    default: bam
  name:
    type: string
    default: aligned
    doc: The stem of the output files.
  threads:
    type: int
    default: 2
  sort_mib:
    type: int
    default: 2000
  memory_mib:
    type: int
    default: 10240
    doc: At least the index's size, plus sort_mib, plus 64 a thread. The default suits a human genome.

outputs:
  bam:
    type: File
    doc: The alignments, in either format.
    outputBinding: {glob: "*.$(inputs.format)"}
    secondaryFiles: [".bai?", ".csi?", ".crai?"]
  unmapped_reads:
    type: File[]
    outputBinding: {glob: "*.fq.gz"}
  stats:
    type: File[]
    outputBinding: {glob: "*_mqc.json"}

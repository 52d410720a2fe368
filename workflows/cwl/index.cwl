cwlVersion: v1.2
class: CommandLineTool
label: wavelign index
doc: Index a reference for mapping.

requirements:
  ResourceRequirement:
    coresMin: $(inputs.threads)
    ramMin: $(inputs.memory_mib)
hints:
  SoftwareRequirement:
    packages:
      - package: wavelign

baseCommand: [wavelign, index]
arguments:
  - --threads=$(runtime.cores)
  - --memory=$(inputs.memory_mib)M
  - --output=$(inputs.reference.basename).wvi

inputs:
  reference:
    type: File
    doc: FASTA, plain or compressed.
    inputBinding: {position: 1}
  layout:
    type: ["null", {type: enum, symbols: [fast, compact]}]
    inputBinding: {prefix: --layout}
  sa_sample:
    type: int?
    doc: Keep one suffix array entry in this many.
    inputBinding: {prefix: --sa-sample}
  bisulfite:
    type: boolean
    default: false
    doc: Add what bisulfite reads need. For a human genome, raise memory_mib to 18432.
    inputBinding: {prefix: --bisulfite}
  vcf:
    type: File?
    doc: Known variants, whose alleles then match as the reference's do.
    inputBinding: {prefix: --vcf}
  min_af:
    type: float?
    doc: The least frequency of an allele that is taken from vcf.
    inputBinding: {prefix: --min-af}
  threads:
    type: int
    default: 2
  memory_mib:
    type: int
    default: 12288
    doc: Indexing stays within this. The default suits a human genome.

outputs:
  index:
    type: File
    outputBinding: {glob: "*.wvi"}

# Snakemake 8 and later read this file in place of config.yaml. They need snakemake-executor-plugin-cluster-generic.
# Set SBATCH_PARTITION and SBATCH_ACCOUNT in the environment if your site needs them.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p logs/slurm && sbatch --parsable --job-name=wavelign-{rule} --output=logs/slurm/{rule}-%j.log
  --nodes=1 --ntasks=1 --cpus-per-task={threads} --mem={resources.mem_mb}M --time={resources.runtime}
cluster-generic-status-cmd: job-status
cluster-generic-cancel-cmd: scancel
jobs: 100
max-status-checks-per-second: 1
latency-wait: 60
keep-going: true
rerun-incomplete: true

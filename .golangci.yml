version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - bidichk
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - makezero
    - nilerr
    - nilnesserr
    - nolintlint
    - reassign
    - wastedassign
  settings:
    errcheck:
      # A deferred Close of something only read has no error worth handling. Closing anything
      # else, *os.File included, must be checked or discarded in plain sight.
      exclude-functions:
        - (io.ReadCloser).Close
        - (*github.com/wavelign/wavelign/formats/input.File).Close
        - (*github.com/wavelign/wavelign/index.Index).Close
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

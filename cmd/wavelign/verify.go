package main

import "github.com/urfave/cli/v2"

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check an index in depth",
		ArgsUsage: "REF",
		Description: `Every command checks the checksums of the index. This one also checks that its parts agree with
each other, and that they spell contigs with the MD5 digests taken when it was built.

Example:
  wavelign verify genome.fa`,
		Flags:  []cli.Flag{threadsFlag(), mmapFlag(), quietFlag()},
		Action: runVerify,
	}
}

func runVerify(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	ix, err := openIndex(c, c.Args().First())
	if err != nil {
		return err
	}
	defer ix.Close()
	if err := whileIndexHolds(c, ix, ix.Verify); err != nil {
		return err
	}
	stderr.Notef("the index of %s is sound", c.Args().First())
	return nil
}

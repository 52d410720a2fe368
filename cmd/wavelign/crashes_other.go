//go:build !linux

package main

import "os"

func holdLittle(*os.File) {}

package daemon

import (
	"context"
	"io"

	"github.com/nighthaul/nighthaul/daemon/internal/roads"
)

// MatrixSummary counts the Places and the Legs of a matrix file, and has any Warnings about them.
type MatrixSummary roads.Written

var matrixOperation = operation[string, MatrixSummary]{
	name: "matrix",
	do: func(ctx context.Context, p *parts, from caller, job string) (MatrixSummary, error) {
		written, err := p.pipeline.Matrix(ctx, from.config, job, from.output, from.progress)
		return MatrixSummary(written), err
	},
}

// Matrix writes from,to,seconds,meters for every pair of a job's places, by the job's source of travel times.
func (c *Client) Matrix(ctx context.Context, job string, w io.Writer) (MatrixSummary, error) {
	return matrixOperation.call(ctx, c, job, w)
}

// Matrix writes from,to,seconds,meters for every pair of the files' places.
func (f Files) Matrix(ctx context.Context, w io.Writer) (MatrixSummary, error) {
	written, err := internalFiles(f).Matrix(ctx, w)
	return MatrixSummary(written), err
}

package linear

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	tasksPerStep = 8
	// taskNodes is the work of a task, in average nodes, once the tree has grown.
	taskNodes = 40
	// poolMemory bounds the bytes of the open nodes, roughly.
	poolMemory = 128 << 20
	// divingShare is the part of the work that goes to dives.
	divingShare = 0.1
)

type tree struct {
	run        *method.Run
	program    *program
	relaxation *lp.Solver
	verifyWork int64
	negligible float64

	pool        nodes.Pool[*node]
	workers     []*worker
	pseudocosts pseudocosts
	total       outcome
	dives       int
}

func newTree(run *method.Run, p *program) *tree {
	t := &tree{run: run, program: p, relaxation: p.relaxation(), negligible: p.negligible(),
		workers: make([]*worker, run.Threads), pseudocosts: make(pseudocosts, len(p.cost)+1), total: outcome{closed: inf}}
	for _, row := range p.source.Rows {
		t.verifyWork += entryWork * int64(len(row.Coef))
	}
	t.pool.Capacity = poolMemory / (len(p.rows) + len(p.cost) + 4*len(p.discrete) + 300)
	t.pool.Put(&node{bound: run.Record().Bound, basis: t.relaxation.Save()})
	return t
}

// step explores below the best open nodes, within about the given work and nodes, and reports the bound.
func (t *tree) step(work, nodes int64) {
	tasks := t.plan(work, nodes)
	outcomes := make([]outcome, len(tasks))
	parallel.Workers(t.run.Threads, len(tasks), func(worker, i int) {
		if t.workers[worker] == nil {
			t.workers[worker] = newWorker(t)
		}
		outcomes[i] = t.workers[worker].run(tasks[i])
	})
	for _, o := range outcomes {
		t.absorb(o)
	}
	t.run.RaiseBound(proof.Trusted(min(t.total.closed, t.pool.Bound())))
}

func (t *tree) plan(work, nodes int64) []task {
	total := &t.total
	common := task{cutoff: t.run.Cutoff(), known: t.run.Record().X, nodeWork: total.solving / max(total.nodes, 1)}
	common.quantum = common.nodeWork * min(taskNodes, min(total.nodes, nodes)/tasksPerStep)
	var tasks []task
	for t.pool.Len() > 0 && int64(len(tasks)) < min(tasksPerStep, nodes) {
		if common.start = t.pool.Take(); common.start.bound >= common.cutoff {
			total.closed = min(total.closed, common.start.bound)
		} else {
			tasks = append(tasks, common)
		}
	}
	for i := range tasks {
		tasks[i].allowance = work/int64(len(tasks)) + 1
	}
	switch {
	case len(tasks) == 0:
	case total.nodes == 0:
		tasks[0].diveRules = diveRules
	case float64(total.diving) < divingShare*float64(total.work):
		tasks[0].diveRules = diveRules[t.dives%len(diveRules):][:1]
		t.dives++
	}
	return tasks
}

func (t *tree) absorb(o outcome) {
	total := &t.total
	total.closed, total.tooDeep = min(total.closed, o.closed), total.tooDeep || o.tooDeep
	total.nodes += o.nodes
	total.work += o.work
	total.solving += o.solving
	total.diving += o.diving
	t.run.Count(method.Counts{Nodes: o.nodes, Iterations: o.pivots, Work: o.work})
	for _, seen := range o.observations {
		t.pseudocosts.add(seen)
	}
	for _, n := range o.open {
		t.pool.Put(n)
	}
}

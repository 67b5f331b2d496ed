package circuit

var (
	RowAge, ColAge, MaxCuts, Steps, Tenure, Stalls, Trials, Look, Iter, Sets = 3, 20, 20, 40, 4, 3, 10, 4, 0, 15
	Tight, Round, Tail, Novel, Big                                           = -1e-6, 0.3, 0.01, 0.3, 0.05
	Stats                                                                    struct {
		Solves, Nodes, Impossible int
		Root                      int64
	}
)

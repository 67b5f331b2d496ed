package published

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
)

// ReadStart reads a solution of the instance, and checks it. The file holds an Answer in JSON, or lines such as
// "Route #1: 4 2 7", as CVRPLIB and SINTEF publish them. A fault is a *plan.InputError.
func ReadStart(in *instance.Instance, path string) ([]plan.Trip, error) {
	trips, line, err := readStart(in, path)
	if err != nil {
		return nil, &plan.InputError{
			File: path, Line: line, Cause: err.Error(),
			Remedy: `give --start a valid solution under the same flags: what solve --json prints, or lines such as ` +
				`"Route #1: 4 2 7"`,
		}
	}
	return trips, nil
}

// givenRoute is a route of a start, with its line in the file if that is known.
// A stop whose Change is zero moves all that its node has.
type givenRoute struct {
	Route
	line int
}

func readStart(in *instance.Instance, path string) (trips []plan.Trip, line int, err error) {
	p := in.Transfer
	if p == nil {
		return nil, 0, errors.New("--start does not apply to the formats with one commodity")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, 0, err
	}
	parse := parseRouteLines
	if data = bytes.TrimPrefix(data, []byte("\ufeff")); bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		parse = parseAnswer
	}
	routes, line, err := parse(data)
	if err != nil {
		return nil, line, err
	}
	whole := wholeActions(p)
	var lines []int
	for _, route := range routes {
		actions, err := actionsOf(in, whole, route.Stops)
		if err != nil {
			return nil, route.line, err
		}
		if len(actions) > 0 {
			trips, lines = append(trips, plan.Trip{Vehicle: len(trips), Actions: actions}), append(lines, route.line)
		}
	}
	switch {
	case len(trips) == 0:
		return nil, 0, errors.New("it has no routes")
	case len(trips) > len(p.Vehicles):
		return nil, 0, fmt.Errorf("it has %d routes, and the most is %d", len(trips), len(p.Vehicles))
	}
	_, err = p.Check(trips)
	if faults, ok := errors.AsType[plan.Faults](err); ok && faults[0].Route != plan.Nowhere {
		line = lines[faults[0].Route]
	}
	return trips, line, err
}

func parseAnswer(data []byte) (routes []givenRoute, line int, err error) {
	var answer Answer
	err = json.Unmarshal(data, &answer)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line = 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
	}
	for _, route := range answer.Routes {
		routes = append(routes, givenRoute{Route: route})
	}
	return routes, line, err
}

var routeLine = regexp.MustCompile(`(?i)^\s*route\s*#?\s*\d+\s*:(.*)`)

func parseRouteLines(data []byte) (routes []givenRoute, line int, err error) {
	for text := range strings.Lines(string(data)) {
		line++
		match := routeLine.FindStringSubmatch(text)
		if match == nil {
			continue
		}
		route := givenRoute{line: line}
		for word := range strings.FieldsSeq(match[1]) {
			node, err := strconv.Atoi(word)
			if err != nil {
				return nil, line, fmt.Errorf("%q is not the number of a node", word)
			}
			route.Stops = append(route.Stops, Stop{Node: node})
		}
		routes = append(routes, route)
	}
	return routes, 0, nil
}

// wholeActions lists, for each node, the actions that move all it has. A node belongs to one request.
func wholeActions(p *plan.Transfer) [][]plan.Action {
	actions := make([][]plan.Action, len(p.Sites))
	for request, r := range p.Requests {
		for index, line := range r.Lines {
			if line.From != plan.OnBoard {
				actions[line.From] = append(actions[line.From], plan.Action{
					Request: request, Line: index, Change: line.Quantity,
				})
			}
			actions[r.To] = append(actions[r.To], plan.Action{Request: request, Line: index, Change: -line.Quantity})
		}
	}
	return actions
}

func actionsOf(in *instance.Instance, whole [][]plan.Action, stops []Stop) ([]plan.Action, error) {
	var actions []plan.Action
	for _, stop := range stops {
		if stop.Node == in.Depot {
			continue
		}
		if stop.Node < 0 || stop.Node >= len(whole) || len(whole[stop.Node]) == 0 {
			return nil, fmt.Errorf("the instance has no customer at node %d, counted from 0", stop.Node)
		}
		for _, a := range whole[stop.Node] {
			if stop.Change != 0 && in.Transfer.Requests[a.Request].Split {
				a.Change = stop.Change
			}
			actions = append(actions, a)
		}
	}
	return actions, nil
}

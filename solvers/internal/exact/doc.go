// Package exact groups the methods that prove something about a problem. It has no code of its own.
//
//   - circuit proves a single van's rebalancing tour shortest.
//   - shortfall bounds the shortfall of any rebalancing night.
//   - transfer proves a small transfer plan best, and bounds its cost.
//   - branch is the branch-and-bound loop that they share.
package exact

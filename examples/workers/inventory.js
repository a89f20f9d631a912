// An (s, S) inventory as a worker for `howsure run`. It is the model of `howsure sim inventory`,
// and answers with one named cost for each policy on its command line.
//
//     howsure run --input demand=examples/data/demand.csv --compare \
//         -- node examples/workers/inventory.js 20,45 20,60

"use strict";

const { createHash } = require("node:crypto");
const { createInterface } = require("node:readline");

const PERIODS = 30;
const COSTS = { order: 32, unit: 3, holding: 1, shortage: 5 };

// Uniform numbers in [0, 1) that depend on the seed and the name alone: Math.random takes no seed.
function stream(seed, name) {
  let count = 0;
  return () => createHash("sha256").update(`${seed} ${name} ${count++}`).digest().readUInt32BE() / 2 ** 32;
}

// The inverse CDF of sorted observations.
function quantile(sorted, uniform) {
  return sorted[Math.floor(uniform * sorted.length)];
}

function meanCost(reorderAt, orderUpTo, demands) {
  let stock = orderUpTo;
  let cost = 0;
  for (const demand of demands) {
    if (stock < reorderAt) {
      cost += COSTS.order + COSTS.unit * (orderUpTo - stock);
      stock = orderUpTo;
    }
    stock -= demand;
    cost += stock > 0 ? COSTS.holding * stock : -COSTS.shortage * stock;
  }
  return cost / demands.length;
}

const policies = process.argv.length > 2 ? process.argv.slice(2) : ["20,45"];

createInterface({ input: process.stdin }).on("line", (line) => {
  const { seed, inputs } = JSON.parse(line);
  const uniform = stream(seed, "demand");
  // Every policy meets the same demands, so their differences have little noise.
  const demands = Array.from({ length: PERIODS }, () => quantile(inputs.demand, uniform()));
  const costs = policies.map((policy) => {
    const [reorderAt, orderUpTo] = policy.split(",").map(Number);
    return [policy, meanCost(reorderAt, orderUpTo, demands)];
  });
  console.log(JSON.stringify(Object.fromEntries(costs)));
});

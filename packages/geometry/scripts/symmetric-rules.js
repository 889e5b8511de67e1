// Searches fully symmetric quadrature rules with positive weights and inner points, and prints each as a line of
// src/symmetric-rules.ts. After a build: node scripts/symmetric-rules.js DIMENSION DEGREE [TRIES]
//
// Point counts are tried in rising order. For each mix of orbits with enough unknowns, Levenberg-Marquardt starts from
// seeded random points and solves the moment equations of an orthonormal basis of the symmetric polynomials.
import { quadratureRule } from "@curved/geometry";

const [dimension, degree, tries = 20] = process.argv.slice(2).map(Number);
/** Which barycentric coordinates of an orbit are equal, and its number of points. */
const orbits = (
  dimension === 2
    ? [
        [[3], 1],
        [[2, 1], 3],
        [[1, 1, 1], 6],
      ]
    : [
        [[4], 1],
        [[3, 1], 4],
        [[2, 2], 6],
        [[2, 1, 1], 12],
        [[1, 1, 1, 1], 24],
      ]
).map(([repeats, points]) => ({ repeats, points }));

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** The centred power sums of degree 2 to dimension + 1 generate the symmetric polynomials. */
function generators(barycentric) {
  const sums = [0, 0, 0];
  for (const coordinate of barycentric) {
    const x = coordinate - 1 / (dimension + 1);
    sums[0] += x * x;
    sums[1] += x * x * x;
    sums[2] += x * x * x * x;
  }
  return sums;
}

/** Arnoldi's recurrence: each polynomial is a generator times an earlier one, made orthogonal to all before it. */
function orthonormalBasis() {
  const rule = quadratureRule(dimension === 2 ? "triangle" : "tetrahedron", 2 * degree);
  const volume = rule.reduce((sum, { weight }) => sum + weight, 0);
  const at = rule.map(({ position }) => generators([...position, position.reduce((rest, x) => rest - x, 1)]));
  const basis = [{ degree: 0, generator: 0, values: rule.map(({ weight }) => Math.sqrt(weight / volume)) }];
  for (let next = 2; next <= degree; next++) {
    basis.slice().forEach((parent, from) => {
      const generator = next - parent.degree - 2;
      if (generator < parent.generator || generator >= dimension) return;
      let values = parent.values.map((value, q) => value * at[q][generator]);
      const shares = basis.map(() => 0);
      for (const [k, other] of [...basis.entries(), ...basis.entries()]) {
        const share = dot(values, other.values);
        shares[k] += share;
        values = values.map((value, q) => value - share * other.values[q]);
      }
      const length = Math.sqrt(dot(values, values));
      basis.push({ degree: next, generator, from, shares, length, values: values.map((value) => value / length) });
    });
  }
  return basis;
}

const basis = orthonormalBasis();

/** An orbit's unknowns are logarithms, so its weight and coordinates stay positive. */
function coordinates({ repeats }, unknowns) {
  const values = repeats.map((_, i) => (i === 0 ? 1 : Math.exp(unknowns[i])));
  const total = dot(values, repeats);
  return repeats.flatMap((count, i) => new Array(count).fill(values[i] / total));
}

function moments(orbit, unknowns) {
  const at = generators(coordinates(orbit, unknowns));
  const values = new Float64Array(basis.length);
  values[0] = Math.exp(unknowns[0]);
  for (let k = 1; k < basis.length; k++) {
    const { generator, from, shares, length } = basis[k];
    let value = at[generator] * values[from];
    for (let j = 0; j < k; j++) value -= shares[j] * values[j];
    values[k] = value / length;
  }
  return values;
}

function residual(mix, x) {
  const sum = new Float64Array(basis.length).fill(-1, 0, 1);
  for (const [o, orbit] of mix.entries())
    moments(orbit, x[o]).forEach((value, k) => {
      sum[k] += value;
    });
  return sum;
}

/** Solves (JJᵀ + λ)y = r by elimination. */
function dampedSolve(columns, r, damping) {
  const m = Array.from(r, (value, i) => new Float64Array(r.length + 1).fill(damping, i, i + 1).fill(value, r.length));
  for (const c of columns) for (let i = 0; i < r.length; i++) for (let j = 0; j < r.length; j++) m[i][j] += c[i] * c[j];
  for (let p = 0; p < r.length; p++) {
    for (let i = 0; i < r.length; i++) {
      const factor = i === p ? 0 : m[i][p] / m[p][p];
      for (let j = p; j <= r.length; j++) m[i][j] -= factor * m[p][j];
    }
  }
  return m.map((row, i) => row[r.length] / row[i]);
}

let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

function attempt(mix, points) {
  let x = mix.map((orbit) => orbit.repeats.map((_, i) => (i ? 6 * random() - 3 : Math.log(orbit.points / points / 3))));
  let r = residual(mix, x);
  for (let step = 0, damping = 1, earlier = Infinity; damping < 1e6 && step < 300; step++) {
    if (step % 20 === 0 && dot(r, r) > 0.7 * earlier) break;
    if (step % 20 === 0) earlier = dot(r, r);
    const columns = mix.flatMap((orbit, o) => {
      const centre = moments(orbit, x[o]);
      return x[o].map((value, i) =>
        i ? moments(orbit, x[o].with(i, value + 1e-7)).map((m, k) => (m - centre[k]) * 1e7) : centre,
      );
    });
    const y = dampedSolve(columns, r, damping * dot(r, r) + 1e-14);
    let column = 0;
    const next = x.map((unknowns) => unknowns.map((value) => value - dot(columns[column++], y)));
    const found = residual(mix, next);
    if (dot(found, found) < dot(r, r)) [x, r, damping] = [next, found, damping / 3];
    else damping *= 4;
  }
  const rule = mix.map((orbit, o) => [Math.exp(x[o][0]) / orbit.points, ...coordinates(orbit, x[o])]);
  return dot(r, r) < 1e-28 && rule.flat().every((value) => value > 1e-5) ? rule : undefined;
}

/** Every list of orbits with this many points. The centre occurs at most once. */
function mixes(points, first) {
  if (points <= 0) return points === 0 ? [[]] : [];
  return orbits
    .slice(first)
    .flatMap((orbit, k) => mixes(points - orbit.points, Math.max(first + k, 1)).map((rest) => [orbit, ...rest]));
}

/** No rule has fewer points than there are polynomials of half its degree, nor far fewer unknowns than equations. */
const polynomials = (n) => ((n + 1) * (n + 2) * (dimension === 2 ? 3 : n + 3)) / 6;
const least = Math.max(polynomials(Math.floor(degree / 2)), Math.floor((0.95 * polynomials(degree)) / (dimension + 1)));
for (let points = least, rule; !rule && points < (Math.floor(degree / 2) + 1) ** dimension; points++) {
  for (const mix of mixes(points, 0)) {
    const unknowns = mix.reduce((sum, { repeats }) => sum + repeats.length, 0);
    const rare = mix.filter(({ repeats }) => repeats.length === 2).length > degree / 2 + dimension - 2;
    for (let t = 0; !rule && !rare && unknowns >= basis.length && t < tries; t++) rule = attempt(mix, points);
  }
  if (rule) console.log(`// ${points} points\n${degree}: ${JSON.stringify(rule)},`);
}

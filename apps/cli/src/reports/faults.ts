import { formatPoint } from "@curved/core";
import { referenceElement } from "@curved/geometry";
import type { Grid, GridCertificate } from "@curved/grid";

const SHOWN = 10;

const REASONS = {
  tangled: "is tangled",
  singular: "is singular, not inverted,",
  folded: "lies on a neighbour",
  mirrored: "is inside out",
};

export function centreOf(grid: Grid, element: number): number[] {
  const geometry = grid.elementGeometry(element);
  return geometry.global(referenceElement(geometry.type).center);
}

/** A line for each of the first elements that are not proved valid. */
export function nameFaults(grid: Grid, { invalid, undecided }: GridCertificate): string[] {
  const lines = [
    ...invalid
      .slice(0, SHOWN)
      .map(({ element, reason, position }) => `element ${element} ${REASONS[reason]} at ${formatPoint(position)}`),
    ...undecided
      .slice(0, SHOWN)
      .map((element) => `element ${element} is undecided, near ${formatPoint(centreOf(grid, element))}`),
  ];
  const more = invalid.length + undecided.length - lines.length;
  return more > 0 ? [...lines, `and ${more} more`] : lines;
}

/** The keys that the JSON of `check`, `curve` and `mesh` share. */
export function verdict({ status, worst, invalid, undecided }: GridCertificate): object {
  return { valid: status === "valid", status, minScaledJacobian: worst.scaledJacobian, invalid, undecided };
}

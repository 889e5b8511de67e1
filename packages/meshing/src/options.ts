import { CurvedError, requireInteger } from "@curved/core";

/** Gets the name of the current step, and the share of the whole work that is done, from 0 to 1. */
export type MeshProgress = (step: string, share: number) => void;

/** How fine a reference grid is to be. */
export interface SizeOptions {
  /** The edge length to aim at. Edges are shorter where the surface bends too much for it. */
  size: number;
  /** How short bends and small features can make that aim. Give `size` for a uniform grid. */
  minSize?: number;
  /** More triangles than this are refused. Default 1000000. */
  maxElements?: number;
  onProgress?: MeshProgress;
}

export function requirePositive(name: string, value: number): void {
  if (Number.isFinite(value) && value > 0) return;
  throw new CurvedError("INVALID_ARGUMENT", `The ${name} must be a positive number, not ${value}`);
}

export function checkSizeOptions(options: SizeOptions): void {
  requirePositive("size", options?.size);
  const { size, minSize = size, maxElements = 1 } = options;
  requirePositive("smallest size", minSize);
  requireInteger("The limit of elements", maxElements, 1);
  if (minSize <= size) return;
  throw new CurvedError("INVALID_ARGUMENT", `The smallest size ${minSize} is above the size ${size}`);
}

/** Refuses a number of triangles above the limit. `cause` is the subject of the message. */
export function requireRoom(count: number, cause: string, { maxElements = 1_000_000 }: SizeOptions): void {
  if (count <= maxElements) return;
  const need = `${cause} needs about ${Number(count.toPrecision(2))} elements, and the limit is ${maxElements}`;
  throw new CurvedError("LIMIT_EXCEEDED", `${need}: ask for a coarser mesh, or raise the limit`);
}

/** A progress callback for the part of the work between two shares. */
export function during(onProgress: MeshProgress | undefined, from: number, to: number): MeshProgress {
  return (step, share) => onProgress?.(step, from + share * (to - from));
}

import { CurvedError } from "@curved/core";

/** A place among the options is a common slip, and the nearest option would be no help. */
export function refusePlace(options: object): void {
  const key = ["boundary", "interior", "group", "where", "point"].find((name) => Object.hasOwn(options ?? {}, name));
  if (key === undefined) return;
  const message = `The option "${key}" is unknown; a place belongs in an integral { ${key}, integrand } or a Dirichlet condition`;
  throw new CurvedError("INVALID_ARGUMENT", message);
}

/** The arrays in which Curved keeps what VTK has no place for. Other programs see plain data. */
export const names = {
  /** Cell data: the tag of each cell's first group. */
  group: "curved:group",
  /** Cell data: the tags of its further groups. */
  moreGroups: "curved:moreGroups",
  /** Field data: present if the cells share all points that they are meant to. */
  connected: "curved:connected",
  /** Field data: a number for each point, the same for its copies. */
  pointIds: "curved:pointIds",
} as const;

/** The root's attribute with the version of these conventions. Other programs drop it when they save a file again. */
export const FORMAT = { attribute: "CurvedFormat", version: 1 } as const;

/** The attribute of a padded vector or tensor array that has its own number of components. */
export const OWN_COMPONENTS = "CurvedComponents";

/** By a plane vector's or tensor's number of components: its size in space, and where its components go. */
export const paddings: Record<number, { size: number; places: number[] } | undefined> = {
  2: { size: 3, places: [0, 1] },
  4: { size: 9, places: [0, 1, 3, 4] },
};

interface GroupLabel {
  dimension: number;
  tag: number;
  name?: string;
}

/** The name of the field data array that declares a group. */
export function groupArrayName({ dimension, tag, name }: GroupLabel): string {
  return `${names.group}:${dimension}:${tag}${name === undefined ? "" : `:${name}`}`;
}

export function parseGroupArrayName(text: string): GroupLabel | undefined {
  const [, dimension, tag, name] = /^curved:group:([0-3]):(-?\d+)(?::(.*))?$/s.exec(text) ?? [];
  if (tag === undefined) return undefined;
  return { dimension: Number(dimension), tag: Number(tag), ...(name === undefined ? {} : { name }) };
}

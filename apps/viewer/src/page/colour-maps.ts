import {
  interpolateCividis,
  interpolateInferno,
  interpolateMagma,
  interpolatePlasma,
  interpolateViridis,
} from "d3-scale-chromatic";
import type { Colours } from "../protocol.js";

/** All are perceptually uniform. */
export const colourMaps: Record<string, (t: number) => string> = {
  Viridis: interpolateViridis,
  Plasma: interpolatePlasma,
  Magma: interpolateMagma,
  Inferno: interpolateInferno,
  Cividis: interpolateCividis,
};

/** The colours of the values from 0 to 1 as a strip, one pixel high: the shaders' texture and the legend's bar. */
export function paletteOf({ legend }: Colours, map: string): HTMLCanvasElement {
  const colours = Array.isArray(legend)
    ? legend.map(({ colour }) => colour)
    : Array.from({ length: 256 }, (_, i) => colourMaps[map](i / 255));
  const canvas = Object.assign(document.createElement("canvas"), { width: colours.length, height: 1 });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  colours.forEach((colour, i) => {
    context.fillStyle = colour;
    context.fillRect(i, 0, 1, 1);
  });
  return canvas;
}

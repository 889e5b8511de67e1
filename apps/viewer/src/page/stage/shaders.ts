import { NO_VALUE } from "../../protocol.js";

/** Colours are sRGB throughout, so that a lit face has the colour that the legend shows. */
const COMMON = /* glsl */ `
  uniform sampler2D palette;
  uniform bool coloured;
  uniform vec3 plain, ink;
  // Device pixels in a CSS pixel, and drawn units in a CSS pixel.
  uniform float pixelRatio, pixel;

  vec3 colourOf(float value) {
    if (!coloured) return plain;
    return value < ${(NO_VALUE / 1e20).toExponential()} ? vec3(0.82, 0.83, 0.85) : texture2D(palette, vec2(value, 0.5)).rgb;
  }

  // Lights that follow the camera. A face that looks straight at it keeps its colour.
  vec3 lit(vec3 colour, vec3 n) {
    const vec3 key = normalize(vec3(-0.42, 0.74, 0.53));
    float light = 0.55 + 0.38 * smoothstep(-0.45, 1.0, dot(n, key)) + 0.165 * max(n.z, 0.0);
    float facing = max(dot(n, normalize(key + vec3(0.0, 0.0, 1.0))), 0.0);
    float gloss = 0.13 * pow(facing, 70.0) + 0.05 * pow(facing, 12.0) * (1.0 - pow(max(n.z, 0.0), 8.0));
    // Shade takes most from the weakest channel, which keeps yellows from turning muddy.
    vec3 loss = 1.5 - 0.65 * colour / max(max(colour.r, colour.g), max(colour.b, 1e-3));
    return mix(colour * pow(vec3(light), loss), vec3(1.0), gloss + 0.02);
  }
`;

export interface Shader {
  vertexShader: string;
  fragmentShader: string;
}

function shader(varyings: string, vertex: string, fragment: string): Shader {
  return { vertexShader: COMMON + varyings + vertex, fragmentShader: COMMON + varyings + fragment };
}

/** Edges are painted on the faces, where a step count is 0: they are as curved as the faces, and never hidden. */
const faces: Shader = shader(
  "varying vec3 vNormal, vPosition; varying vec4 vSteps; varying float vValue;",
  /* glsl */ `
  attribute vec4 steps;
  attribute float value;
  void main() {
    vNormal = normalMatrix * normal;
    vSteps = steps;
    vValue = value;
    vPosition = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(vPosition, 1.0);
  }`,
  /* glsl */ `
  uniform float subdivisions, opacity;
  uniform bool edges;
  void main() {
    vec3 facet = cross(dFdx(vPosition) / pixel, dFdy(vPosition) / pixel);
    vec3 n = normalize(length(vNormal) < 1e-3 ? facet : gl_FrontFacing ? vNormal : -vNormal);
    vec3 colour = lit(colourOf(vValue), n);
    vec4 dx = dFdx(vSteps), dy = dFdy(vSteps);
    vec4 slope = max(sqrt(dx * dx + dy * dy), 1e-9);
    vec4 away = vSteps / slope;
    // Edges thin out and fade as elements get small on the screen, which would otherwise turn black.
    float size = 4.0 * subdivisions / (dot(slope, vec4(1.0)) * pixelRatio);
    float halfWidth = pixelRatio * mix(0.3, 0.65, smoothstep(6.0, 70.0, size));
    float line = clamp(halfWidth + 0.5 - min(min(away.x, away.y), min(away.z, away.w)), 0.0, 1.0);
    line *= edges ? 0.8 * smoothstep(0.5, 12.0, size) : 0.0;
    float alpha = mix(mix(1.0, opacity, pow(abs(n.z), 0.15)), 1.0, line);
    gl_FragColor = vec4(mix(colour, ink, line / alpha), alpha);
  }`,
);

/** Each segment is a rectangle with round ends that faces the camera, shaded as a tube of a width in pixels. */
const segments: Shader = shader(
  "uniform float width; varying vec2 vOffset, vAlong; varying float vValue, vLength;",
  /* glsl */ `
  attribute vec3 start, end;
  attribute vec2 values;
  void main() {
    vec3 a = (modelViewMatrix * vec4(start, 1.0)).xyz, b = (modelViewMatrix * vec4(end, 1.0)).xyz;
    float radius = 0.5 * width * pixel;
    vLength = length(b.xy - a.xy) / radius;
    vAlong = vLength > 1e-4 ? normalize(b.xy - a.xy) : vec2(1.0, 0.0);
    vec2 corner = 1.3 * vec2(2.0 * position.x - 1.0, position.y);
    vOffset = corner + vec2(position.x * vLength, 0.0);
    vValue = position.x < 0.5 ? values.x : values.y;
    vec2 shift = corner.x * vAlong + corner.y * vec2(-vAlong.y, vAlong.x);
    gl_Position = projectionMatrix * vec4(mix(a, b, position.x) + radius * vec3(shift, 4.0), 1.0);
  }`,
  /* glsl */ `
  void main() {
    float away = length(vec2(vOffset.x - clamp(vOffset.x, 0.0, vLength), vOffset.y));
    float cover = clamp((1.0 - away) * 0.5 * width * pixelRatio + 0.5, 0.0, 1.0);
    if (cover == 0.0) discard;
    float side = 0.85 * clamp(vOffset.y, -1.0, 1.0);
    gl_FragColor = vec4(lit(colourOf(vValue), vec3(side * vec2(-vAlong.y, vAlong.x), sqrt(1.0 - side * side))), cover);
  }`,
);

/** White dots with a dark rim, which show on any colour. They are `width` wide, or `spacing` where that is less. */
const dots: Shader = shader(
  "uniform float width, spacing; varying float vSize;",
  /* glsl */ `
  void main() {
    vSize = clamp(spacing / pixel, 2.0, width);
    gl_PointSize = vSize * pixelRatio + 1.0;
    gl_Position = projectionMatrix * (modelViewMatrix * vec4(position, 1.0) + vec4(0.0, 0.0, 2.5 * vSize * pixel, 0.0));
  }`,
  /* glsl */ `
  void main() {
    float inside = 0.5 * vSize * pixelRatio - length(gl_PointCoord - 0.5) * (vSize * pixelRatio + 1.0);
    if (inside < -0.5) discard;
    gl_FragColor = vec4(mix(ink, vec3(1.0), clamp(inside - 1.1 * pixelRatio + 0.5, 0.0, 1.0)), min(inside + 0.5, 1.0));
  }`,
);

/** An arrow along y, of length 1, turned and scaled to each vector. A larger, dark copy behind it is its outline. */
const arrows: Shader = shader(
  "varying vec3 vNormal; varying float vOutline;",
  /* glsl */ `
  attribute vec3 origin, vector;
  attribute float outline;
  void main() {
    vec3 y = normalize(vector);
    vec3 x = normalize(cross(y, abs(y.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0)));
    mat3 turn = mat3(x, y, cross(x, y));
    vNormal = normalMatrix * turn * normal;
    vec4 seen = modelViewMatrix * vec4(origin + length(vector) * turn * position, 1.0);
    vOutline = outline;
    seen.xy += outline * min(0.8 * pixel, 0.04 * length(vector)) * vNormal.xy;
    // A step towards the camera lifts tangent arrows out of the surface.
    seen.z += (0.35 - 0.22 * outline) * length(vector);
    gl_Position = projectionMatrix * seen;
  }`,
  /* glsl */ `
  void main() {
    gl_FragColor = vec4(mix(lit(plain, normalize(vNormal)), vec3(0.13, 0.17, 0.24), vOutline), 1.0);
  }`,
);

export const shaders: Record<"faces" | "segments" | "dots" | "arrows", Shader> = { faces, segments, dots, arrows };

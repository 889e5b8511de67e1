export { boundingBox } from "./bounding-box.js";
export { type CertifyOptions, certifyElement, type ElementCertificate, type Validity } from "./certify-element.js";

export { certifyGrid, type GridCertificate, type InvalidElement } from "./certify-grid.js";
export { checkGrid, type GridReport } from "./check-grid.js";

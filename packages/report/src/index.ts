export { renderPage } from "./html/render-page.ts";
export { capacityText } from "./text/capacity-text.ts";
export { compareText } from "./text/compare-text.ts";
export { fitText } from "./text/fit-text.ts";
export { inert, table } from "./text/layout.ts";
export { checkText, evaluateText, gradientText, tuneText, whatifText } from "./text/model-text.ts";
export { replaceText } from "./text/replace-text.ts";
export { traceCsv, traceText } from "./text/trace-text.ts";

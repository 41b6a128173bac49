export { compileProtos } from "./proto/compile.js";

export { compileProtos } from "./protobuf/compiler/compile.js";

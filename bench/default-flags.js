// node bench/default-flags.js [CORPUS_FOLDER]: `fromText` and its peers, as a user's process runs them.
import { throughput } from "./throughput.js";

throughput(process.argv[2], "V8's default flags", /fromText|own$/);

// The entry for browsers and bundlers. The import waits for the wasm, so that no call has to.

import init from "./generated/rephase.js";

await init();

export { translate } from "./translate.js";

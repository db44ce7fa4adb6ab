import type { Method } from "../../method-runtime/method.js";
import { sbc } from "./sbc.js";

export const checkMethods: Method[] = [sbc];

import type { Method } from "../../method-runtime/method.js";
import { bolfi } from "./bolfi.js";

export const surrogateMethods: Method[] = [bolfi];

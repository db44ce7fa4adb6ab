import type { Method } from "../../method-runtime/method.js";
import { abcel } from "./abcel.js";
import { bcel } from "./bcel.js";

export const empiricalMethods: Method[] = [abcel, bcel];

import type { Method } from "../../method-runtime/method.js";
import { auto } from "./auto.js";

export const autoMethods: Method[] = [auto];

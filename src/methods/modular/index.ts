import type { Method } from "../../method-runtime/method.js";
import { cut } from "./cut.js";
import { semiModular } from "./semi-modular.js";

export const modularMethods: Method[] = [cut, semiModular];

import type { Method } from "../../method-runtime/method.js";
import { classificationPmc } from "./classification-pmc.js";
import { lfire } from "./lfire.js";

export const ratioMethods: Method[] = [lfire, classificationPmc];

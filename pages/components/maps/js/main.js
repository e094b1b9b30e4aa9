import { mount } from "../../js/mounting.js";
import { PlanMap } from "./plan_map.js";

export default (component) => mount(PlanMap, component);

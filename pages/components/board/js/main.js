import { mount } from "../../js/mounting.js";
import { Board } from "./board.js";

export default (component) => mount(Board, component);

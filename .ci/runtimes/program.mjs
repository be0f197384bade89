import * as monro from "monro";
import { tuneShop } from "./tune-shop.cjs";

tuneShop(monro, process.argv[2]).then(() => console.log("passed"));

import { Calendar, type Random } from "monro";

export const cost = (stock: number, random: Random): number =>
  (stock - random.exponential(2)) ** 2 + new Calendar().size;

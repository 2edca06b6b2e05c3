// Torque against speed: the region that the limits allow in the steady state, and the path that the axis took in it.

import { COLOURS, begin, clip, fixed, label, rule, scale, stroke, ticks } from './canvas.js';

const STEPS = 120;

export function drawEnvelope(canvas, { series, first, last, index }, rig) {
  const { pen, width, height } = begin(canvas);
  const box = { left: 32, top: 2, right: width - 2, bottom: height - 18 };
  const speed = 1.22 * rig.no_load_rad_s, torque = 1.18 * rig.full_torque_nm;
  const x = scale(-speed, speed, box.left, box.right), y = scale(-torque, torque, box.bottom, box.top);
  for (const tick of ticks(-speed, speed, 6)) {
    rule(pen, x(tick.value), box.top, x(tick.value), box.bottom, tick.value ? COLOURS.grid : COLOURS.axis);
    label(pen, tick.value ? tick.label : '0 rad/s', x(tick.value), height - 7, 'center');
  }
  for (const tick of ticks(-torque, torque, 6)) {
    rule(pen, box.left, y(tick.value), box.right, y(tick.value), tick.value ? COLOURS.grid : COLOURS.axis);
    label(pen, tick.value ? tick.label : '0 Nm', box.left - 4, y(tick.value), 'right');
  }

  clip(pen, box);
  const budgetW = series.budget[index] >= 0 ? series.budget[index] : rig.budget_w;
  drawLimits(pen, x, y, rig, budgetW);
  if (series.length) {
    pen.beginPath();
    let drawnX = NaN, drawnY = NaN;
    for (let i = first; i <= last; i++) {
      const atX = x(series.velocity[i]), atY = y(series.torque[i]);
      if (!series.gap[i] && Math.abs(atX - drawnX) + Math.abs(atY - drawnY) < 2) continue;
      pen[i === first || series.gap[i] ? 'moveTo' : 'lineTo'](drawnX = atX, drawnY = atY);
    }
    stroke(pen, COLOURS.sky, 1.2);
    pen.beginPath();
    pen.arc(x(series.velocity[index]), y(series.torque[index]), 4, 0, 2 * Math.PI);
    pen.fillStyle = series.limiters[index] ? COLOURS.orange : COLOURS.bright;
    pen.fill();
  }
  pen.restore();
}

// Power is u (w + k u), where k is the copper loss per Nm squared, and the supply voltage bounds w + k u by the no-load speed.
function drawLimits(pen, x, y, rig, budgetW) {
  const { no_load_rad_s: noLoad, full_torque_nm: full, loss_per_nm2: loss } = rig;
  const fastest = u => Math.min(noLoad, u ? (u > 0 ? budgetW : rig.regeneration_w) / Math.abs(u) : noLoad) - loss * u;
  const torques = (from, to) => Array.from({ length: STEPS + 1 }, (_, i) => from + (to - from) * i / STEPS);
  pen.beginPath();
  for (const side of [1, -1]) torques(-full, full).forEach(u => pen.lineTo(x(side * fastest(u)), y(side * u)));
  pen.closePath();
  pen.fillStyle = `${COLOURS.sky}14`;
  pen.fill();
  stroke(pen, COLOURS.text);

  const cornerNm = budgetW / noLoad;
  if (cornerNm >= full) return;
  for (const side of [1, -1]) {
    pen.beginPath();
    torques(cornerNm, full).forEach(u => pen.lineTo(x(side * fastest(u)), y(side * u)));
    stroke(pen, COLOURS.vermilion, 2);
  }
  label(pen, `${fixed(budgetW, budgetW < 10 ? 1 : 0)} W`, x(1.18 * noLoad), y(0.92 * full), 'right', COLOURS.vermilion);
}

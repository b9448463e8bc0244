"""The report's frame: its style, and the script that ties the charts to the video."""

import base64
import hashlib
from html import escape

_STYLE = """
*{box-sizing:border-box}
body{font:15px/1.45 system-ui,sans-serif;color:#1c2330;background:#fff;max-width:1040px;
 margin:0 auto;padding:28px 24px 60px;overflow-wrap:anywhere}
h1{font-size:26px;margin:0}
h2{font-size:19px;margin:34px 0 4px;padding-top:14px;border-top:1px solid #d9dee7;break-after:avoid}
p{margin:4px 0 10px}
h2+p{break-after:avoid}
.note,footer,figcaption small{color:#566174}
footer{margin-top:36px;font-size:13px}
dl{display:flex;flex-wrap:wrap;gap:8px;margin:14px 0}
dl div{background:#f2f4f8;border-radius:8px;padding:8px 14px;flex:1 1 auto}
dt{font-size:12px;color:#566174}
dd{margin:0;font-size:16px;font-weight:600}
ul{background:#fff5e5;border-left:4px solid #e8a20c;margin:12px 0;padding:8px 12px 8px 28px}
video{display:block;width:100%;max-height:75vh;background:#000;border-radius:8px}
figure{margin:0 0 8px;break-inside:avoid;min-width:0}
figcaption{font-size:13px;font-weight:600;margin-bottom:2px}
svg,img{display:block;width:100%}
img{border-radius:4px}
svg text{font-size:11px;fill:#566174}
svg[data-span]{cursor:pointer}
.grid{stroke:#e1e5ec}
.curve{fill:none;stroke-width:1.6;stroke-linejoin:round;stroke-linecap:round}
.track{fill:#eef1f5}
.alert{fill:#d23c3c}
.cursor{stroke:#1c2330;visibility:hidden}
.three,.stills{display:grid;gap:4px 14px;grid-template-columns:repeat(3,1fr)}
.stills{grid-template-columns:repeat(6,1fr);gap:4px;text-align:center;font-size:12px}
.key{display:inline-block;width:26px;margin:0 5px 4px 0;border-top:3px solid}
table{border-collapse:collapse;margin:10px 0;font-variant-numeric:tabular-nums}
th,td{padding:3px 26px 3px 0;text-align:left;border-bottom:1px solid #e1e5ec}
tr{break-inside:avoid}
@media screen and (max-width:640px){.three{grid-template-columns:1fr}}
@page{margin:14mm}
@media print{body{font-size:12px;padding:0;print-color-adjust:exact}
 .screen,.cursor{display:none}h2{margin-top:18px}dd{font-size:13px}figcaption{font-size:11px}}
"""
_SCRIPT = """
const video = document.querySelector("video");
for (const chart of video ? document.querySelectorAll("svg[data-span]") : []) {
  const [start, stop, left, right] = chart.dataset.span.split(" ").map(Number);
  const cursor = chart.querySelector(".cursor"), perSecond = (right - left) / (stop - start || 1);
  const follow = () => {
    const x = Math.min(left + video.currentTime * perSecond, right);
    cursor.setAttribute("transform", `translate(${x})`);
    cursor.style.visibility = "visible";
  };
  video.addEventListener("timeupdate", follow);
  chart.addEventListener("click", (event) => {
    const box = chart.getBoundingClientRect();
    const x = (event.clientX - box.left) / box.width * chart.viewBox.baseVal.width;
    video.currentTime = Math.max((x - left) / perSecond, 0);
  });
}
"""


def page(title: str, body: str) -> str:
    """`title` is text and `body` is markup. The browser is told to fetch nothing."""
    digest = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
    policy = (
        "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline';"
        f" script-src 'sha256-{digest}'"
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{_STYLE}</style>'
        f"</head>\n<body>\n{body}\n<script>{_SCRIPT}</script></body></html>\n"
    )

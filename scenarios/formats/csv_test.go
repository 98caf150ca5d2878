package formats

import (
	"math/rand/v2"
	"testing"

	"dessim.example/dessim.git/internal/text/quantity"
)

const path = "a b c | a-b{availability=0.9} b-c{availability=0.999}"

var csvQuirks = []quirk{
	{name: "plain", file: "source,target,availability\na,b,0.9\nb,c,0.999", want: path},
	{name: "header case and order", file: "AVAILABILITY,To,From\n0.9,b,a\n.999,c,b", want: path},
	{name: "semicolons and decimal commas", file: "Node 1;Node 2;Availability\r\na;b;0,9\r\nb;c;0,999\r\n", want: path},
	{name: "quoted decimal commas", file: "from,to,availability\na,b,\"0,9\"\nb,c,\"9,99E-1\"", want: path},
	{name: "percentages", file: "from\tto\tavailability\na\tb\t90%\nb\tc\t99,9 %", want: path},
	{name: "percent in the header", file: "from,to,Availability (%)\na,b,90\nb,c,99.9", want: path},
	{name: "aligned with spaces", file: "from  to   availability\n  a   b \t 0,9 \n  b   c    0,999", want: path},
	{name: "padding", file: "from , to , availability\n a ,\"b\" , 0.9\n\"b\"  ,  \"c\" ,0.999\u00a0", want: path},
	{name: "empty rows and columns", file: "\n,,,,\n,from,to,availability,\n,a,b,0.9,\n,,,,\n,b,c,0.999,\n\n", want: path},
	{name: "title", file: "sep=;\nLinks from north to south, 5\" dishes\nfrom;to;availability\na;b;0.9\nb;c;0.999", want: path, says: "titles and comments: 2"},
	{name: "comments", file: "# from to availability\na b 0.9\n#b x 0.5\nb c 0.999", want: path, says: "comments: 1 (first at f:3)"},
	{name: "pasted together", file: "from,to,availability\na,b,0.9\nFrom,To,Availability\nb,c,0.999", want: path, says: "repeats of the header: 1"},
	{name: "unknown names for the ends", file: "here,there,availability\na,b,0.9\nb,c,0.999", want: path, says: "unknown names"},
	{name: "NetworkX edge list", file: "a b {'availability': 0.9}\nb c {'availability': 0.999}", want: path},
	{name: "edge list with two attributes", file: "a b {'k': 1, 'm': 'x y'}\nb c {}", want: "a b c | a-b{k=1 m=x y} b-c"},
	{name: "Windows-1252", file: "from,to\nK\xf6ln,D\xfcren", want: "Köln Düren | Köln-Düren"},
	{name: "no header", file: "New York,b\nb,c", want: "New York b c | New York-b b-c"},
	{name: "no header, but a title", file: "the north ring\n1 2\n2 3", want: "1 2 3 | 1-2 2-3", says: "titles"},
	{name: "no header, third column", file: "a b 0,9\nb c 0,8", want: "a b c | a-b{column3=0,9} b-c{column3=0,8}", says: "only attributes"},
	{name: "nodes named like a header", file: "node1,node2\nnode2,node3", want: "node1 node2 node3 | node1-node2 node2-node3"},
	{name: "words above numbers", file: "u,v\n1,2\n2,3", want: "1 2 3 | 1-2 2-3", says: "unknown names"},
	{name: "header or link", file: "here,there\na,b", want: "here there a b | here-there a-b", says: "if that is the header"},
	{name: "both directions", file: "from,to,mttf\na,b,1.50\nb,a,1.5", want: "a b | a-b{mttf=1.5}", says: "already linked"},
	{name: "row numbers of pandas and R", file: ",from,to\n0,a,b\n1,b,a", want: "a b | a-b", says: "row numbers in a first column without a name: 2"},
	{name: "rows that differ", file: "from,to,type\na,b,wifi\nb,a,fibre\na,b,fibre", want: "a b | a-b{type=wifi} b-a{type=fibre}", says: "kept as parallel"},
	{name: "keep", file: "a,b\nb,a", parallel: "keep", want: "a b | a-b b-a"},
	{name: "merge", file: "from,to,mttf,availability,capacity\na,b,5,,9\nb,a,,0.5,7", parallel: "merge", want: "a b | a-b*7{capacity=7 mttf=5}", says: "given up"},
	{name: "ids", file: "ID,from,to\nL1,a,b\nL2,a,b\n,b,c", want: "a b c | L1:a-b L2:a-b b-c", says: "parallel"},
	{name: "repeated ids", file: "id,from,to\nL,a,b\nL,b,c", want: "a b c | a-b{id=L} b-c{id=L}", says: "some repeat"},
	{name: "Gephi", file: "Source,Target,Type,Id\na,b,Directed,0\nb,a,Directed,1", want: "a b | 0:a-b{Type=Directed}", says: "already linked"},
	{name: "self-loop", file: "a,a\na,b", want: "a b | a-b", says: "to itself: 1"},
	{name: "durations", file: "from,to,MTTF (days),mttr,age_h\na,b,10,90 Minutes,3\nb,c,2y,Inf,", want: "a b c | a-b{age=3h mttf=10d mttr=90min} b-c{mttf=2y mttr=inf}"},
	{name: "durations of several terms", file: "from;to;mttf_weeks;MTTR\na;b;2;1h 30m\nb;c;1.251,5 h;01:30:00", want: "a b c | a-b{mttf=14d mttr=90min} b-c{mttf=1251.5h mttr=5400s}"},
	{name: "rates with units", file: "from,to,failure rate (FIT),repair_rate_per_day\na,b,500,4\nb,c,0,", want: "a b c | a-b{mttf=2000000h mttr=0.25d} b-c{mttf=inf}"},
	{name: "length in its heading's unit", file: "from;to;Length (km)\na;b;1,1\nb;c;30 m", want: "a b c | a-b{Length (km)=1,1 length=1100} b-c{Length (km)=30 m length=30}"},
	{name: "uptime", file: "from,to,Uptime (%)\na,b,99.5", want: "a b | a-b{Uptime (%)=99.5}", says: "may be an availability"},
	{name: "uptime in seconds", file: "from,to,uptime\na,b,86400", want: "a b | a-b{uptime=86400}"},
	{name: "error in a remark", file: "from,to,note\na,b,#REF!", want: "a b | a-b{note=#REF!}", says: "spreadsheets' errors"},
	{name: "comments of KONECT", file: "% sym unweighted\n% 2 3\n1 2 5\n2 3 6", want: "1 2 3 | 1-2{column3=5} 2-3{column3=6}", says: "comments: 2"},
	{name: "row of units", file: "from,to,mttf,MTTR (min),availability\n,-,[d],min\na,b,2,30", want: "a b | a-b{mttf=2d mttr=30min}", says: "titles"},
	{name: "nodes named like units", file: "from,to\nh,s\ns,d", want: "h s d | h-s s-d"},
	{name: "wide characters", file: "from,to,mttf（d）\na,b,２．５", want: "a b | a-b{mttf=2.5d}"},
	{name: "pasted from Markdown", file: "a,b", nodes: "```csv\nid\na\n```", want: "a b | a-b", says: "titles and comments: 2"},
	{name: "one end's column is lost", file: "from,type\na,wifi\nb,wifi", err: `f:1: the header "from,type" does not say`},
	{name: "cost of something else", file: "from,to,cost_per_km,capacity/link\na,b,5,7", want: "a b | a-b{capacity/link=7 cost_per_km=5}"},
	{name: "rates and cost", file: "from;to;Failure Rate;repair-rate;Cost\na;b;1,5e-3;2;1 200,50", want: "a b | a-b{cost=1200.5 failure_rate=0.0015 repair_rate=2}"},
	{name: "thousands with a comma", file: "from,to,mttf,mttr\na,b,\"8,760\",1.5", want: "a b | a-b{mttf=8760 mttr=1.5}", says: "thousands"},
	{name: "thousands with a point", file: "from;to;mttf;mttr\na;b;8.760;1,5", want: "a b | a-b{mttf=8760 mttr=1.5}", says: "thousands"},
	{name: "three decimals", file: "from,to,mttf\na,b,8.760", want: "a b | a-b{mttf=8.76}"},
	{name: "three decimals after a comma", file: "from;to;mttf;mttr\na;b;8,760;1,5", want: "a b | a-b{mttf=8.76 mttr=1.5}"},
	{name: "marked as missing", file: "from,to,mttf\na,b,N/A", want: "a b | a-b", says: "marked as missing"},
	{name: "nearly a law", file: "from,to,availabilitx\na,b,0.9", want: "a b | a-b{availabilitx=0.9}", says: "name it availability"},
	{name: "contacts", file: "from,to,Owner,E-Mail,hotel\na,b,Ann,ann@example.org,Ritz", want: "a b | a-b{hotel=Ritz}", says: "contact fields: 2"},
	{name: "inch mark", file: "from\tto\tkind\na\tb\t5\" dish", want: `a b | a-b{kind=5" dish}`},
	{name: "guarded formula", file: "from,to\n'=a,'b", want: "=a 'b | =a-'b"},
	{name: "names with #", file: "from,to\n#1,#2", want: "#1 #2 | #1-#2", says: "start with #"},
	{name: "invisible differences", file: "from,to\nK\u00f6ln Ost,a\nKo\u0308ln\u00a0Ost,a\u200b", want: "Köln Ost a | Köln Ost-a", says: "already linked"},
	{name: "lookalikes", file: "from,to\na,b\nB,c", want: "a b B c | a-b B-c", says: "differs only in case"},

	{name: "node file", file: "a,b", nodes: "Sites\nID;Lat;Lon;Weight;Gateway\nb;52,125;13,5;0;x\nc;;;2;",
		want: "a b@13.5,52.125*0{gateway=x weight=0}! c*2{weight=2} | a-b geographic", says: "no link in the network file touches: 1 (first at nodes:4)"},
	{name: "kilometres", file: "a,b", nodes: "name,x (km),y (km)\na,1.1,2", want: "a@1100,2000 b | a-b"},
	{name: "gateway in use", file: "1,2", nodes: "id,gateway\n1,1\n2,7", want: "1{gateway=1} 2{gateway=7} | 1-2", says: "not all are yes or no"},
	{name: "one position off the globe", file: "a,b\nb,c", nodes: "id,lon,lat\na,1,2\nb,3,4\nc,5,600", want: "a@1,2 b@3,4 c | a-b b-c geographic", says: "out of range: 1 (first at nodes:4)"},
	{name: "swapped", file: "a,b", nodes: "id,lon,lat\na,35,139", want: "a b | a-b", says: "swapped"},
	{name: "half a position", file: "a,b", nodes: "id,x,y\na,1,", want: "a b | a-b", says: "one coordinate is missing"},

	{name: "ambiguous comma", file: "from;to;mttf\na;b;1,500", err: `f:2: mttf "1,500" is ambiguous`},
	{name: "ambiguous point", file: "from;to;mttf\na;b;1.500", err: `f:2: mttf "1.500" is ambiguous`},
	{name: "bare decimal comma", file: "from,to,availability,\na,b,0,9", err: "f:2: this row has 4 cells, not 3"},
	{name: "percent without its sign", file: "from,to,availability\na,b,99.9", err: "f:2: availability 99.9 is not a probability; write 99.9% or 0.999"},
	{name: "negative", file: "from,to,mttf\na,b,-1h", err: "f:2: mttf -1h is negative"},
	{name: "spreadsheet error", file: "from,to,failure_rate\na,b,#DIV/0!", err: `f:2: failure_rate "#DIV/0!" is a spreadsheet's error`},
	{name: "failed look-up", file: "from,to,mttf\na,b,#N/A", err: `f:2: mttf "#N/A" is a spreadsheet's error`},
	{name: "failed look-up of an end", file: "from,to\na,b\n#N/A,b", err: `f:3: from "#N/A" is a spreadsheet's error`},
	{name: "failed look-up of a weight", file: "a,b", nodes: "id,weight\na,#NV", err: `nodes:2: weight "#NV" is a spreadsheet's error`},
	{name: "months or minutes", file: "from,to,mttf\na,b,6m", err: `f:2: mttf "6m" is ambiguous`},
	{name: "unknown unit", file: "from,to,mttf (shifts)\na,b,6", err: `f:2: the name of mttf has the unknown unit "shifts"`},
	{name: "unit of a rate", file: "from,to,failure rate (y)\na,b,1", err: "f:2: the name of failure_rate has the unknown unit"},
	{name: "missing end", file: "from,to\na,b\nTotal", err: `f:3: this row has nothing in its column "to"`},
	{name: "open quote", file: "from,to\na,\"b\nb,c\n", err: "f:2: a quotation mark"},
	{name: "commented out", file: "from,to\n#a,b\na,c", err: `f:2: "#a" may be a node`},
	{name: "law twice", file: "from,to,mttf,MTTF\na,b,1,2", err: "f:2: mttf is given as both"},
	{name: "column twice", file: "from,to,k,k\na,b,1,2", err: "f:1: two columns"},
	{name: "list of nodes", file: "id,lat,lon\na,1,2", err: "f:1: the header"},
	{name: "matrix", file: "0,1,1\n1,0,0\n1,0,0", err: "f:1: the table seems to be an adjacency matrix"},
	{name: "spaces in names", file: "from to\na b\nNew York b", err: "f:3: this row has 3 cells"},
	{name: "header alone", file: "from,to\n", err: "f: the file, read as csv, has no nodes"},
	{name: "node twice", file: "a,b", nodes: "id,x,y\na,1,2\na,1,3", err: `nodes:3: node "a" differs from its record at line 2`},
	{name: "totals", file: "a,b", nodes: "id,weight\na,1\nTotal,1", err: `nodes:3: "Total" seems to be a row of totals`},
	{name: "nodes without ids", file: "a,b", nodes: "a,1,2", err: "nodes: the list of nodes has no column named id"},
}

func TestCSV(t *testing.T) { checkQuirks(t, "csv", csvQuirks) }

func TestATidyValueIsAsReadingWouldSpellIt(t *testing.T) {
	r, tidy := rand.New(rand.NewPCG(1, 2)), 0
	for range 20_000 {
		var s string
		for range 1 + r.IntN(17) {
			s += string("0001234567899.,-"[r.IntN(16)])
		}
		if !isTidy(s) {
			continue
		}
		tidy++
		for _, style := range []quantity.Style{quantity.PointAssumed, quantity.PointSeen, quantity.CommaSeen, quantity.EitherMark} {
			d, fault := (&quantity.Reader{Style: style}).Duration(s, quantity.Context{})
			if fault != nil || d.String() != s || !(d.Amount > 0) {
				t.Fatalf("%s is read as %v (%v)", s, d, fault)
			}
		}
	}
	if tidy < 3000 {
		t.Errorf("only %d values were tidy", tidy)
	}
}

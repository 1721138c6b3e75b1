package market

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestVendorFiles(t *testing.T) {
	const one = "[f] [0.1 -0.1]"
	days := strings.NewReplacer("@1", "2024-01-15", "@2", "2024-01-16", "@3", "2024-01-17")
	const crsp = "PERMNO,date,PRC,RET|7,@1,200,C|7,@2,-110,0.1|7,@3,99,-0.1"
	for _, c := range []example{
		{crsp + "|8,@1,5,B|8,@2,4,-0.2|8,@3,5,0.25", Options{}, "[7 8] [0.1 -0.2 -0.1 0.25] returns"},
		{crsp + "|8,@1,5,B|8,@2,4,-0.2|8,@3,5,0.25", Options{Field: "prc"}, "[7 8] [-0.45 -0.2 -0.1 0.25] prices"},
		{"tic,datadate,prccd,ajexdi|A,@1,200,2|A,@2,110,1|A,@3,99,1", Options{}, "[A] [0.1 -0.1]"},
		{"<TICKER>,<PER>,<DTYYYYMMDD>,<OPEN>,<CLOSE>|A,D,20240115,3,100|A,D,20240116,3,110|A,D,20240117,3,99", Options{}, "[A] [0.1 -0.1]"},
		{"日期,开盘,收盘,成交量|@1,3,100,7|@2,3,110,7|@3,3,99,7", Options{}, one},
		{"date,4. close,5. adjusted close|@1,3,100|@2,3,110|@3,3,99", Options{}, one},
		{"Year,Month,A,B|2023,12,100,50|2024,1,110,40|2024,2,99,50", Options{}, wideReturns + " prices 2023-12..2024-02 12"},
		{"Date,Year,A,B|@1,2024,100,50|@2,2024,110,40|@3,2024,99,50", Options{}, wideReturns},
		{"A,B|@1,100.0,50.5|@2,110,40.4|@3,99,50.5", Options{}, wideReturns},
		{"Date,A,Date.1,B|45306,100,45303,7|45307,110,45306,50|45308,99,45307,40|,,45308,50", Options{}, wideReturns},
		{"Date,Open,Bid,Ask|@1,1,2,3|@2,1,2,3|@3,1,2,3", Options{}, "no close or return among Open, Bid, Ask"},
		{"Date,close_adjusted,split_adj_close|@1,1,2|@2,1,2|@3,1,2", Options{}, `could be "close_adjusted" or "split_adj_close"`},
		{"Year,Week,A,B|2020,52,100,50|2020,53,110,40|2021,1,99,50", Options{}, wideReturns + " prices 2020-12-25..2021-01-08 52"},
		{"Jahr,Quartal,A,B|2023,Q4,100,50|2024,Q1,110,40|2024,Q2,99,50", Options{}, wideReturns + " prices 2023-Q4..2024-Q2 4"},
		{"Name,Ash,Birch|Code,A,B|Currency,U$,U$|@1,100,50|@2,110,40|@3,99,50", Options{}, wideReturns},
		{"date,ticker,field,value|@1,A,PX_LAST,100|@2,A,PX_LAST,110|@3,A,PX_LAST,99|@1,A,PX_VOLUME,1|@2,A,PX_VOLUME,1", Options{}, "[A] [0.1 -0.1]"},
		{"ID,101,102|Date,A,B|@1,100,50|@2,110,40|@3,99,50", Options{}, wideReturns},
		{"Date,Offer,NAV,Shares Outstanding|@1,3,100,7|@2,3,110,7|@3,3,99,7", Options{}, one},
		{"Дата,Цена,Откр.,Макс.,Мин.,Объём|@1,100,3,4,2,7|@2,110,3,4,2,7|@3,99,3,4,2,7", Options{}, one},
		{"Tarih,Açılış,Kapanış,Hacim|@1,3,100,7|@2,3,110,7|@3,3,99,7", Options{}, one},
		{"Date,A,B,Total|@1,100,50,150|@2,110,40,150|@3,99,50,149", Options{}, wideReturns},
		{"Date,A,B,Total|@1,100,50,60|@2,110,40,61|@3,99,50,62", Options{}, "[A B Total]"},
		{",Date,0|A,@1,100|A,@2,110|A,@3,99|B,@1,50|B,@2,40|B,@3,50", Options{}, wideReturns},
		{"Date,A,B|@1 00:00:00-05:00,100,|@1 00:00:00+09:00,,50|@2 00:00:00-05:00,110,|@2 00:00:00+09:00,,40|" +
			"@3 00:00:00-05:00,99,|@3 00:00:00+09:00,,50", Options{}, wideReturns},
		{"Date,A,B|@1 00:00:00-05:00,100,51|@1 00:00:00+09:00,,50|@2 00:00:00-05:00,110,40", Options{}, "repeated date"},
		{"Date,Low Vol,High Vol|@1,100,50|@2,110,40|@3,99,50", Options{}, "[Low Vol High Vol] [0.1"},
		{"Date,A|@1,1,5|@2,1,6|@3,1,7", Options{}, "has 3 columns"},
		{wide, Options{Field: "close"}, `no field "close"`},
	} {
		expect(t, c.content, parse(days.Replace(c.content), c.options), c.want)
	}
}

func TestLastCloseIsUnadjusted(t *testing.T) {
	d, err := Parse("f", strings.NewReader("Date,Close,Adj Close\n2024-01-15,7,100\n2024-01-16,8,110\n2024-01-17,9,99\n2024-01-18,6,98"), Options{To: "2024-01-17"})
	if err != nil || d.Field != "Adj Close" || d.Closes["f"].Price != 9 {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestRandomLayoutsGiveOneHistory(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	pick := func(list string) string { items := strings.Split(list, ";"); return items[rng.IntN(len(items))] }
	history := [][]string{{"100", "110", "99"}, {"50", "40", "50"}}
	for range 500 {
		fields := []string{pick("Adj Close;close_adjusted;adjClose;Cierre ajustado;調整後終値"), pick("Close;PX_LAST;Schlusskurs;收盘"), pick("Open;Volume;Ouverture")}
		best, layout, glue := fields[0], pick("long;joined;block"), pick("%s.%s;%s %s;%[2]s_%[1]s;%s (%s)")
		rng.Shuffle(3, func(a, b int) { fields[a], fields[b] = fields[b], fields[a] })
		date, paired := pick("2024-01-%d;202401%d;%d Jan 2024"), rng.IntN(2) == 0
		rows := make([]string, 5) // two of header
		long := "date,ticker," + strings.Join(fields, ",")
		for k, name := range []string{"A", "B"} {
			for day, price := range history[k] {
				cells := ""
				for _, f := range fields {
					cells += "," + map[bool]string{true: price, false: "7.5"}[f == best]
				}
				stamp := fmt.Sprintf(date, 15+day)
				long += "|" + stamp + "," + name + cells
				if k == 0 || paired {
					cells = "," + stamp + cells
				}
				rows[2+day] += cells
			}
			if k == 0 || paired {
				rows[0], rows[1] = rows[0]+",", rows[1]+",Date"
			}
			for _, f := range fields {
				if layout == "joined" {
					f = fmt.Sprintf(glue, name, f)
				}
				rows[0], rows[1] = rows[0]+","+name, rows[1]+","+f
			}
		}
		if layout == "joined" {
			rows = rows[1:]
		}
		content := strings.ReplaceAll(strings.Join(rows, "|")[1:], "|,", "|")
		if layout == "long" {
			content = long
		}
		content = pick(";Prices|;Start Date,2024-01-15||") + content
		expect(t, content, parse(strings.ReplaceAll(content, ",", pick(",;\t")), Options{}), wideResult)
	}
}

func TestBarsUnderUnknownHeadersAreNotFourAssets(t *testing.T) {
	content := "Date,w,x,y,z"
	for day := 1; day <= 28; day++ {
		content += fmt.Sprintf("|2024-01-%02d,%d,106,99,%d", day, 100+4*(day%2), 105-4*(day%2))
	}
	expect(t, "unsaid", parse(content, Options{}), "could be four assets, or the open, high, low and close")
	expect(t, "said", parse(content, Options{Field: "z"}), "[f] [0.039604 -0.0380952")
}

func TestTwoDigitYearIsNoAsset(t *testing.T) {
	content := "Date,yr,A"
	for m := range 36 {
		content += fmt.Sprintf("|%d-%02d,%d,%d", 2011+m/12, 1+m%12, 11+m/12, 100+10*(m%2))
	}
	expect(t, "yr", parse(content, Options{}), "[A] [0.1 ")
}

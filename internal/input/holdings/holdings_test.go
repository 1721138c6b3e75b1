package holdings

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

var (
	testPrices = map[string]float64{"AAA": 50, "BRK-B": 400, "7203": 20, "NA": 10}
	testDay    = time.Date(2024, time.June, 14, 0, 0, 0, 0, time.UTC)
)

// digest reads a file, and writes its lots and its cash in one line, or else the error.
func digest(path, account string, taxed bool) (summary, warnings string) {
	spell := func(text string) string {
		return setting.Spell(text, func(name, value string) string { return strings.TrimSpace("<" + name + "> " + value) })
	}
	s, err := Read(path, Options{Names: []string{"AAA", "BRK-B", "7203", "NA"}, Account: account})
	if err == nil && taxed {
		err = s.ReadTaxLots(testPrices, testDay)
	}
	if err != nil {
		return "error: " + spell(err.Error()), ""
	}
	var parts []string
	for _, lot := range s.Lots {
		part := fmt.Sprint(lot.Asset, " ", lot.Shares)
		if taxed {
			part += fmt.Sprint(" at ", lot.Basis, " on ", lot.Acquired.Format(time.DateOnly))
		}
		parts = append(parts, part)
	}
	if len(s.Cash) > 0 {
		parts = append(parts, fmt.Sprint("cash ", s.TotalCash()))
	}
	return strings.Join(parts, "; "), spell(strings.Join(s.Warnings, "\n"))
}

// Each file is one made-up account in a broker's layout.
func TestBrokersExports(t *testing.T) {
	const (
		positions = "AAA 1200; BRK-B 10.5; cash 1000.5"
		alpha     = "AAA 1000 at 36 on 2021-03-15; AAA 200 at 60 on 2024-01-05"
		lots      = alpha + "; BRK-B 10.5 at 450 on 2023-11-20; cash 1000.5"
	)
	for _, c := range []struct {
		file, account string
		taxed         bool
		want          string
	}{
		{"fidelity", "individual", false, positions},
		{"fidelity", "2222", false, "AAA 7; cash 10"},
		{"fidelity", "all", false, "AAA 1200; BRK-B 10.5; AAA 7; cash 1010.5"},
		{"schwab", "123", false, positions},
		{"schwab", "roth", false, "cash 300"},
		{"schwab_lots", "", true, alpha},
		{"vanguard", "", false, positions},
		{"degiro", "", false, positions},
		{"interactive", "", true, lots},
		{"interactive", "", false, "AAA 1000; AAA 200; BRK-B 10.5; cash 1000.5"},
		{"etrade", "", true, lots},
		{"german", "", true, lots},
	} {
		if got, warnings := digest(filepath.Join("testdata", c.file+".csv"), c.account, c.taxed); got != c.want || warnings != "" {
			t.Errorf("%s, account %q:\n got %s\nwant %s\n%s", c.file, c.account, got, c.want, warnings)
		}
	}
	for _, c := range []struct{ file, account, want string }{
		{"fidelity", "", `2 accounts, "X11111111 Individual", "222222222 ROTH IRA"; choose one with <account>`},
		{"schwab", "", `2 accounts, "Individual ...123", "Roth ...456"`},
		{"schwab", "...", "matches 2 accounts"},
		{"schwab", "789", "matches 0 accounts"},
		{"schwab", "123", `line 5: "AAA" has no date`},
		{"degiro", "1", "names no accounts"},
	} {
		if got, _ := digest(filepath.Join("testdata", c.file+".csv"), c.account, true); !strings.Contains(got, c.want) {
			t.Errorf("%s, account %q:\n got %s\nwant %s", c.file, c.account, got, c.want)
		}
	}
}

func TestRowsAndColumns(t *testing.T) {
	const plain, dated = "asset,shares\n", "asset,shares,basis,acquired\n"
	for name, c := range map[string]struct {
		content string
		taxed   bool
		want    string // all that is read, or the part of an error after "error: "
		warning string
	}{
		"names that look like other things": {plain + "7203,5\nNA,6\naaa,7\nZINC,8\n", false, "7203 5; NA 6; AAA 7; ZINC 8", ""},
		"equal lots":                        {plain + "AAA,5\nAAA,5\nAAA,10\n", false, "AAA 5; AAA 5; AAA 10", ""},
		"nothing held":                      {plain + "AAA,0\n", false, "", "lists no holdings"},
		"an index from pandas":              {",asset,shares\n0,AAA,5\n", false, "AAA 5", ""},
		"a series from pandas":              {",shares\nAAA,5\n", false, "AAA 5", ""},
		"cash as units":                     {plain + "AAA,5\nCash,-20.5\nUSD,100\n", false, "AAA 5; cash 79.5", ""},
		"companies that sound like cash and totals": {"symbol,name,shares,price\nCASH,Pathward,5,60\nSUM,Summit,4,40\nTTE,Total,3,70\nCOWZ,Cash Reserves Cows,2,55\n",
			false, "CASH 5; SUM 4; TTE 3; COWZ 2", ""},
		"a total of cash below its parts": {"symbol,shares,value\nAAA,5,250\nSPAXX,100,100\nCash,,50\nTotal Cash,,150\n", false, "AAA 5; cash 150", ""},
		"a heading with all the cash":     {"symbol,shares,value\nCash & Equivalents,,150\nSPAXX,100,100\nUSD,,50\n", false, "cash 150", "not counted again"},
		"a heading with one fund":         {"symbol,shares,value\nCash,,150\nSPAXX,150,150\n", false, "cash 150", "not counted again"},
		"one balance three times":         {plain + "Cash,1000\nSettled cash,900\nCash available,900\nPending activity,-50\n", false, "cash 850", `"Cash" was taken for the same money`},
		"a debit in words":                {"symbol,shares,value\nAAA,5,250\nCash,,1000 DR\n", false, `error: line 3, column 3: "1000 DR" should be the amount`, ""},
		"two signs of currency":           {"symbol,shares,value\nAAA,5,$250\nCash,,€70\n", false, "AAA 5; cash 70", "both $ and €"},
		"a column long/short":             {"asset,shares,Long/Short\nAAA,5,Short\n", false, `error: "Short" is no holding`, ""},
		"transactions by type":            {"Date,Type,Symbol,Quantity\n2024-01-02,Buy,AAA,5\n2024-02-02,Sell,AAA,5\n", false, `error: "Sell" is no holding`, ""},
		"two equal deposits":              {plain + "Cash,100\nCash,100\n", false, "cash 200", "if it is the same money"},
		"cash above":                      {"Cash balance:,100\n" + plain + "AAA,5\n", false, "AAA 5", "was not counted"},
		"cash below":                      {plain + "AAA,5\nCash balance:,100\n", false, "AAA 5; cash 100", ""},
		"balances above":                  {"Units:,USD\nBalance,Amount\nEquity,250\n" + plain + "AAA,5\n", false, "AAA 5", "line 2: ignored the table"},
		"the prices paid":                 {"asset,shares,price\nAAA,5,40\nAAA,5,30\n", false, "AAA 5; AAA 5", "prices were not used"},
		"positions, then lots":            {plain + "AAA,30\n\n" + dated + "AAA,30,20,2020-01-31\n", true, "AAA 30 at 20 on 2020-01-31", ""},
		"positions, then some lots":       {plain + "AAA,30\n\n" + dated + "AAA,10,20,2020-01-31\n", false, "error: has 30 shares, but its lots have 10", ""},
		"a value without a name":          {"symbol,shares,value\nAAA,5,250\n,,70\n", false, "AAA 5", "line 3: skipped the value 70"},
		"values summed without a name":    {"symbol,shares,value\nAAA,5,250\nCash,,70\n,,320\n", false, "AAA 5; cash 70", ""},
		"a lot twice":                     {dated + "AAA,1,4,2020-01-31\nAAA,1,4,2020-01-31\n", true, "AAA 1 at 4 on 2020-01-31; AAA 1 at 4 on 2020-01-31", "repeats the lot"},
		"cash that failed":                {plain + "Cash,#REF!\n", false, "error: line 2: the row of \"Cash\" holds a spreadsheet's error", ""},
		"only a total of cash":            {"symbol,shares,value\nAAA,5,250\nTotal Cash,,150\n", false, "AAA 5; cash 150", ""},
		"a total without a label":         {plain + "AAA,5\nBRK-B,6\n,11\n", false, "AAA 5; BRK-B 6", ""},
		"headings and notes":              {"My account\n" + plain + "Equities\nAAA,5\nExported:,2024-06-14\n", false, "AAA 5", ""},
		"a repeated header":               {plain + "AAA,5\n" + plain + "BRK-B,6\n", false, "AAA 5; BRK-B 6", ""},
		"another table below":             {plain + "AAA,5\n\nPaid,Company,Dividend\n2024-01-02,AAA,3\n", false, "AAA 5", "line 4: ignored the table"},
		"a value that belies the price":   {"symbol,shares,price,value\nAAA,10,5000,500\n", false, "AAA 10", "do not make the value"},
		"dates that taxes do not need":    {dated + "AAA,5,--,Various\n", false, "AAA 5", ""},

		"a summary above":          {dated + "AAA,30,40,Various\nAAA,10,20,2020-01-31\nAAA,20,50,2021-01-31\n", true, "AAA 10 at 20 on 2020-01-31; AAA 20 at 50 on 2021-01-31", ""},
		"a summary below":          {dated + "AAA,10,20,2020-01-31\nAAA,20,50,2021-01-31\nAAA,30,40,\nAAA Total,30,,\n", true, "AAA 10 at 20 on 2020-01-31; AAA 20 at 50 on 2021-01-31", ""},
		"a summary of one lot":     {dated + "AAA,10,20,--\nAAA,10,20,2020-01-31\n", true, "AAA 10 at 20 on 2020-01-31", ""},
		"a sum at another cost":    {dated + "AAA,30,5,\nAAA,10,20,2020-01-31\nAAA,20,50,2021-01-31\n", false, "AAA 10; AAA 20", "if it is a lot, give its date"},
		"an undated twin":          {dated + "AAA,10,30,--\nAAA,10,20,2020-01-31\n", false, "AAA 10; AAA 10", ""},
		"a dated lot that adds up": {dated + "AAA,30,40,2019-01-31\nAAA,10,20,2020-01-31\nAAA,20,50,2021-01-31\n", false, "AAA 30; AAA 10; AAA 20", ""},
		"a symbol given once":      {dated + "AAA,10,20,2020-01-31\n,10,50,2021-01-31\n", true, "AAA 10 at 20 on 2020-01-31; AAA 10 at 50 on 2021-01-31", ""},
		"a symbol as a heading":    {dated + "AAA\n,10,50,2021-01-31\n", true, "AAA 10 at 50 on 2021-01-31", ""},
		"lots that fall short":     {dated + "AAA,30,40,\n,10,20,2020-01-31\n", false, `error: line 2: the position in "AAA" has 30 shares, but its lots have 10`, ""},

		"two snapshots":           {"As of,asset,shares\n2024-05-31,AAA,5\n2024-06-14,AAA,6\n", false, `error: line 3, column 1: "2024-06-14" lists "AAA" again`, ""},
		"two snapshots of lots":   {"ReportDate," + dated + "20240531,AAA,5,4,2020-01-31\n20240614,AAA,5,4,2020-01-31\n", false, "error: as of another day than line 2", ""},
		"one snapshot of lots":    {"As of,asset,shares\n2024-06-14,AAA,5\n2024-06-14,AAA,6\n2024-06-13,NA,7\n", false, "AAA 5; AAA 6; NA 7", ""},
		"snapshots or lots":       {"date,asset,shares\n2024-05-31,AAA,5\n2024-06-14,AAA,6\n", false, "AAA 5; AAA 6", `line 3: "AAA" was added to line 2`},
		"snapshots with a cost":   {"date,asset,shares,basis\n2024-05-31,AAA,5,4\n2024-06-14,AAA,5,4\n", false, "AAA 5; AAA 5", "keep only the latest"},
		"snapshots in two tables": {plain + "AAA,5\nAs of:,2024-06-14\n" + plain + "AAA,6\n", false, "AAA 5; AAA 6", "keep only the latest"},
		"lots under a plain date": {"date,asset,shares,basis\n2024-05-31,AAA,5,4\n2024-06-14,AAA,5,6\n", false, "AAA 5; AAA 5", ""},

		"basis is per share":         {dated + "AAA,100,4000,2020-01-31\n", true, "AAA 100 at 4000 on 2020-01-31", "80 times its price"},
		"a total that divides badly": {"asset,shares,total cost,acquired\nAAA,3,0.30,2020-01-31\n", true, "AAA 3 at 0.1 on 2020-01-31", ""},
		"large sums of cash":         {plain + "Cash,12345678901.27\nSweep,0.1\n", false, "cash 1.234567890137e+10", ""},
		"a gift":                     {dated + "AAA,100,0,2020-01-31\n", true, "AAA 100 at 0 on 2020-01-31", ""},
		"a total by its header":      {"Ticker,Units,Basis (total),Purchase Date\nAAA,2,$60,2020-01-31\n", true, "AAA 2 at 30 on 2020-01-31", ""},
		"pence by the header":        {"Code,Units held,Price paid (p),Bought\nAAA,2,4500,2020-01-31\n", true, "AAA 2 at 45 on 2020-01-31", ""},
		"a total by the gain":        {"asset,shares,cost,acquired,value,gain\nAAA,2,60,2020-01-31,100,40\n", true, "AAA 2 at 30 on 2020-01-31", ""},
		"per share by the gain":      {"asset,shares,cost,acquired,value,gain\nAAA,2,60,2020-01-31,100,(20)\n", true, "AAA 2 at 60 on 2020-01-31", ""},
		"a total by its size":        {"asset,shares,cost basis,acquired\nAAA,100,4000,2020-01-31\n", true, "AAA 100 at 40 on 2020-01-31", "the cost of the whole lot"},
		"per share by its size":      {"asset,shares,cost basis,acquired\nAAA,100,40,2020-01-31\n", true, "AAA 100 at 40 on 2020-01-31", "the cost of one share"},
		"a total or not":             {"asset,shares,cost,acquired\nAAA,2,60,2020-01-31\n", true, `error: "cost" may be the basis of a share or of the whole lot`, ""},
		"far from both readings":     {"asset,shares,cost,acquired\nAAA,100,500,2020-01-31\n", true, "error: may be the basis of a share or of the whole lot", ""},
		"two costs that disagree":    {"asset,shares,unit cost,total cost,acquired\nAAA,10,40,500,2020-01-31\n", true, "AAA 10 at 50 on 2020-01-31", "the total was used"},
		"the date of the export":     {"asset,shares,basis,date\nAAA,1,4,2024-06-14\nNA,1,4,2024-06-14\n", true, "AAA 1 at 4 on 2024-06-14; NA 1 at 4 on 2024-06-14", "may be that of the export"},
		"negative shares":            {plain + "AAA,5\nBRK-B,(6)\n", false, `error: line 3, column 2: "(6)" is a negative number of shares of "BRK-B"`, ""},
		"a short side":               {"asset,shares,side\nAAA,5,Short\n", false, `error: line 2, column 3: "Short" is no holding`, ""},
		"no shares":                  {plain + "AAA,5\nZINC,\n", false, `error: line 3, column 2: the blank cell should be the shares of "ZINC"`, ""},
		"shares in words":            {plain + "AAA,ten\n", false, `error: line 2, column 2: "ten" is not a number`, ""},
		"weights":                    {plain + "AAA,5%\n", false, "error: is a percentage", ""},
		"no symbol":                  {plain + "AAA,5\n,6\n", false, "error: line 3, column 1: the blank cell should be a symbol", ""},
		"thousands without quotes":   {plain + "AAA,5\nBRK-B,1,200\n", false, `error: line 3, column 3: "200" is past the last header`, ""},
		"thousands or a fraction":    {"asset;shares\nAAA;1.200\n", false, "error: <decimal> point", ""},
		"money or shares":            {"asset,amount\nAAA,5000\n", false, `error: "amount" may be shares or money`, ""},
		"two columns of shares":      {"asset,shares,Shares\nAAA,5,6\n", false, "error: repeats column 2", ""},
		"no header":                  {"AAA,5\n", false, "error: no header that names a column of shares", ""},
		"transactions":               {"Date,Action,Symbol,Quantity\n2024-01-02,Sell,AAA,5\n", false, "error: lists transactions", ""},
		"no basis":                   {dated + "AAA,5,n/a,2020-01-31\n", true, `error: line 2, column 3: "n/a" should be the basis of this lot of "AAA"`, ""},
		"no column of basis":         {"asset,shares,acquired\nAAA,5,2020-01-31\n", true, `error: line 2: "AAA" has no basis`, ""},
		"a negative basis":           {dated + "AAA,5,-4,2020-01-31\n", true, "error: is a negative basis", ""},
		"various dates":              {dated + "AAA,5,4,Various\n", true, `error: line 2, column 4: "Various" should be the day`, ""},
		"a year":                     {dated + "AAA,5,4,2020\n", true, "error: names no day", ""},
		"day or month":               {dated + "AAA,5,4,01/02/2020\n", true, "error: <date-order> dmy", ""},
		"a lot from the future":      {dated + "AAA,5,4,2024-06-14 15:00\nAAA,5,4,2024-06-15\n", true, `error: line 3, column 4: "2024-06-15" says that "AAA" was acquired after`, ""},
	} {
		path := filepath.Join(t.TempDir(), "held.csv")
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		got, warnings := digest(path, "", c.taxed)
		part, refused := strings.CutPrefix(c.want, "error: ")
		if refused && (!strings.HasPrefix(got, "error: "+path) || !strings.Contains(got, part)) || !refused && got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
		if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: warns %q, want %q", name, warnings, c.warning)
		}
	}
}

func TestCashNamesItsCurrency(t *testing.T) {
	for content, want := range map[string]string{
		"asset,shares\nUSD,500\nCash (EUR),300\nCash,5\n":  "[{USD 2} {EUR 3}]",
		"asset,shares,value\nUSD,500,500\nEUR,300,325.5\n": "[]", // the values are in one
	} {
		s, err := Read("-", Options{Format: table.Format{Stdin: strings.NewReader(content)}})
		if err != nil || fmt.Sprint(s.Currencies) != want {
			t.Errorf("%q gives %+v and %v, want %s", content, s, err, want)
		}
	}
}

// A workbook stores numbers and dates as such, and leaves out the blank cells at the end of a row.
func TestWorkbook(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "held.xlsx")
	for i, cells := range [][]any{
		{"Open lots as of", testDay},
		{},
		{nil, "Ticker", "Market Value", "Quantity", "Date Acquired", "Total Cost"},
		{nil, "AAA", 61.7, 1.234, time.Date(2021, time.February, 3, 0, 0, 0, 0, time.UTC), 2.468},
		{nil, 7203, 2000, 100, "2020-01-31", "$1,500.00"},
		{nil, "Cash", 1000.5},
		{nil, "Total", 3062.2},
	} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &cells); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	const want = "AAA 1.234 at 2 on 2021-02-03; 7203 100 at 15 on 2020-01-31; cash 1000.5"
	if got, warnings := digest(path, "", true); got != want || warnings != "" {
		t.Errorf("got %s\nwant %s\n%s", got, want, warnings)
	}
}

// Whatever the file holds, the reader ends with an error or with lots that can be traded.
func FuzzRead(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.csv")
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		f.Add(string(content))
	}
	f.Fuzz(func(t *testing.T, content string) {
		s, err := Read("-", Options{Format: table.Format{Stdin: strings.NewReader(content)}, Names: []string{"AAA", "BRK-B"}, Account: All})
		if err != nil || s.ReadTaxLots(testPrices, testDay) != nil {
			return
		}
		for _, lot := range s.Lots {
			if !(lot.Shares > 0 && lot.Basis >= 0) || lot.Asset == "" || lot.Acquired.After(testDay) {
				t.Errorf("read %+v", lot)
			}
		}
	})
}

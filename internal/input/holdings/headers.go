package holdings

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A role is what a column holds.
type role int

const (
	unused role = iota
	symbol
	description
	shares
	amount // shares to some brokers, and money to others
	unitCost
	totalCost
	cost // of a share or of the lot
	acquired
	asOf // the day on which the row was true
	price
	value
	gain
	account
	currency
	level // whether a row is a lot or sums up lots
	side
	dealing // found only in lists of transactions
	roles
)

var costRoles = []role{unitCost, totalCost, cost}

// plainDates are taken for the day of purchase, but may be that of the export.
const plainDates = "date datum fecha"

// vocabulary has the headers of each role as table.Key spells them, best first.
var vocabulary = [roles]string{
	symbol: "asset symbol ticker tickersymbol symbolticker tickers symbols assets symbolcusip symbolisin symboolisin símboloisin codeisin " +
		"financialinstrument instrument stocksymbol securityid epic tidm isin cusip sedol wkn valor ric symbole symbool simbolo símbolo kürzel code",
	description: "name security securityname stock fund fundname investment investmentname holding description securitydescription company " +
		"product produkt produit prodotto bezeichnung wertpapier wertpapiername libellé valeur titolo naam namn",
	shares: "shares quantity qty units sharesheld unitsheld quantityheld sharesowned numberofshares noofshares numshares sharecount sharequantity " +
		"currentquantity openquantity remainingquantity lotquantity stück stücke stückzahl stk stücknominale stücknom anzahl bestand menge " +
		"quantité qté aantal cantidad títulos quantità quantidade antal position pos",
	amount: "amount",
	unitCost: "basis costpershare costshare costbasispershare costbasisshare basispershare basisshare unitcost costperunit unitcostbasis sharecost " +
		"adjustedcostpershare adjcostpershare costprice costbasisprice pricepaid purchaseprice buyprice acquisitionprice " +
		"averagecostbasis avgcostbasis averagecost avgcost averagecostpershare avgcostpershare averageprice avgprice " +
		"einstandskurs kaufkurs einstiegskurs pru prixderevient prixderevientunitaire prixdachat aankoopkoers gak preciomedio preciodecompra " +
		"prezzomediodicarico prezzodicarico gav",
	totalCost: "totalcost costbasistotal totalcostbasis costtotal totalbasis basistotal totaladjustedcost costbasismoney costamount costvalue " +
		"bookcost bookvalue purchasevalue amountinvested invested totalpaid " +
		"einstandswert kaufwert anschaffungskosten aankoopwaarde valoredicarico anskaffningsvärde",
	cost: "costbasis adjustedcostbasis adjustedcost adjcost cost taxcost taxbasis originalcost acquisitioncost purchasecost einstand einstandspreis kaufpreis",
	acquired: "acquired dateacquired acquireddate acquisitiondate dateofacquisition acqdate purchasedate datepurchased dateofpurchase purchased " +
		"buydate datebought bought opendate dateopened opened opendatetime lotdate open tradedate " +
		"kaufdatum anschaffungsdatum datedachat datedacquisition aankoopdatum fechadecompra datadiacquisto " + plainDates,
	asOf: "asof asofdate asat asatdate reportdate statementdate snapshot snapshotdate positiondate holdingsdate valuationdate " +
		"monthend periodend month period stichtag",
	price: "price lastprice currentprice marketprice shareprice closeprice closingprice markprice last close closing " +
		"aktuellerkurs kurs schlusskurs schlußkurs cours derniercours clôture slotkoers koers precio prezzo",
	value: "marketvalue currentvalue mktval mktvalue totalvalue positionvalue value balance " +
		"kurswert marktwert aktuellerwert wert valorisation waarde controvalore marknadsvärde",
	gain:     "totalgainlossdollar totalgainloss totalgain unrealizedgainloss unrealisedgainloss unrealizedgain unrealizedpl gainloss gain",
	account:  "account accountnumber accountno accountid accountname accountnamenumber clientaccountid acct depot depotnummer konto compte",
	currency: "currency currencyprimary ccy währung devise valuta divisa",
	level:    "datadiscriminator levelofdetail",
	side:     "side longshort positiontype type",
	dealing:  "transactiontype transaction transcode action buysell settlementdate proceeds datesold solddate closeddate orderid",
}

// A title is what a header says of its column.
type title struct {
	role  role
	rank  int
	pence bool
}

var titles = func() map[string]title {
	byKey := map[string]title{}
	for r, keys := range vocabulary {
		for rank, key := range strings.Fields(keys) {
			byKey[key] = title{role: role(r), rank: rank}
		}
	}
	return byKey
}()

const currencyCodes = "usd|eur|gbp|chf|jpy|cad|aud|nzd|sek|nok|dkk|pln|hkd|sgd|inr"

var (
	currencyWords = pattern(`\b((in|en) )?(` + currencyCodes + `)\b`)
	penceWords    = pattern(`\(p\)|\b(in )?(pence|gbx)\b`)
)

// titleOf knows a header with a currency added, and one that explains itself, as "Qty (Quantity)" does.
// Any other addition may change the meaning, so that header is unknown.
func titleOf(header string) title {
	if strings.Contains(header, "%") {
		return title{}
	}
	words := strings.ReplaceAll(strings.ToLower(header), "_", " ")
	bare := currencyWords().ReplaceAllString(penceWords().ReplaceAllString(words, ""), "")
	t, known := titles[table.Key(bare)]
	if short, long, _ := strings.Cut(bare, "("); !known && titles[table.Key(short)].role == titles[table.Key(long)].role {
		t = titles[table.Key(short)]
	}
	t.pence = penceWords().MatchString(words) || strings.Contains(header, "GBp")
	return t
}

// withRole returns the columns of the roles: by role, and then the best header first.
func withRole(titles []title, wanted ...role) (columns []int) {
	for _, r := range wanted {
		from := len(columns)
		for j, t := range titles {
			if t.role == r {
				columns = append(columns, j)
			}
		}
		slices.SortStableFunc(columns[from:], func(a, b int) int { return titles[a].rank - titles[b].rank })
	}
	return columns
}
